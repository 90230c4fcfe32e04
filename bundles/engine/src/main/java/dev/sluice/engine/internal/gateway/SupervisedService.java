package dev.sluice.engine.internal.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Status.ServiceStatus;
import dev.sluice.api.gateway.Status.State;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.LeasedService;
import dev.sluice.engine.internal.LocalEngine;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A declared service, started again whenever its provider has changed. Takes no lock itself. */
final class SupervisedService {
  private static final Logger LOG = System.getLogger(SupervisedService.class.getName());
  private static final String LISTEN = "listen";
  private static final Pattern PORT = Pattern.compile(":(\\d+)/?$");

  private final Declaration declaration;
  private final LocalEngine engine;
  private final Health health;
  private final Map<String, Object> values;
  private volatile @Nullable LeasedService running;
  private volatile String address = "";

  SupervisedService(Declaration declaration, LocalEngine engine) {
    this.declaration = declaration;
    this.engine = engine;
    this.health = new Health(declaration, engine.plugins().changes());
    this.values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    values.putAll(declaration.values());
  }

  Declaration declaration() {
    return declaration;
  }

  void start() throws IOException {
    LeasedService service =
        engine.start(
            declaration.name(), options -> FlatKeys.gather(options, values), declaration.base());
    running = service;
    address = service.address();
    keepPort();
    health.running();
  }

  /** Starts the service unless it runs or is draining. */
  void tend() {
    LeasedService service = running;
    if (service != null && !service.isClosed()) {
      if (service.isOutdated() && !service.isClosing()) {
        Async.run(() -> close(service)).thenRun(engine.plugins().changes()::announce);
      }
      return;
    }
    running = null;
    try {
      start();

    } catch (IOException | RuntimeException | LinkageError e) {
      health.waiting(e);
    }
  }

  /** Has the service take no new streams. Completes once it will hand its routes no more. */
  CompletableFuture<Void> drain(Duration patience) {
    LeasedService service = running;
    return service == null ? completedFuture(null) : service.drain(patience);
  }

  /** Blocks while the service drains. */
  void stop() {
    LeasedService service = running;
    if (service != null) {
      close(service);
    }
  }

  ServiceStatus status() {
    LeasedService service = running;
    Health.Reading now = health.reading();
    if (now.state() == State.RUNNING && service != null && !service.isDraining()) {
      return new ServiceStatus(declaration.name(), State.RUNNING, address, "");
    }
    String reason = now.state() == State.RUNNING ? "it is draining" : now.reason();
    return new ServiceStatus(declaration.name(), State.WAITING, "", reason);
  }

  private void close(Service service) {
    try {
      service.close();
    } catch (RuntimeException | LinkageError e) {
      LOG.log(Level.WARNING, declaration + " did not stop cleanly", e);
    }
  }

  /** Peers know the port that a listener on port 0 got, so it asks for that one next time. */
  private void keepPort() {
    Matcher port = PORT.matcher(address);
    if (values.get(LISTEN) instanceof String asked && port.find()) {
      values.put(LISTEN, asked.replaceFirst("(?<=^|:)0$", port.group(1)));
    }
  }
}

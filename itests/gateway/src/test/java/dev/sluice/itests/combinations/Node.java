package dev.sluice.itests.combinations;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;

/** The installed bundles in this process, with a small spool, a disk that fills and a judge. */
final class Node implements AutoCloseable {
  final Spooler spooler;
  final FillingDisk disk;
  final Engine engine;
  private final Platform platform;
  private final List<Service> services = new ArrayList<>();

  Node(Home home, Judge judge) throws IOException {
    platform = new Platform(home, Catalog.installed());
    spooler = new Spooler(512 << 10, home.data().resolve("spool"), 16 << 20);
    offer(Spooler.class, spooler);
    offer(Step.class, judge);
    engine = platform.service(Engine.class);
    platform.require(
        Catalog.Kind.STEP,
        name -> name.matches("split:lines|split:records|join|join:lines|each|files"));
    platform.require(Catalog.Kind.SERVICE, "pipestream"::equals);
    platform.service(Workers.class);
    var files = (Connector) platform.plugins(Catalog.Kind.SCHEME, "file"::equals).get(0);
    disk = new FillingDisk(files, new AtomicBoolean());
  }

  /** Has the engine write through {@link #disk}. */
  Node withFillingDisk() {
    offer(Connector.class, disk);
    return this;
  }

  /** Starts a worker, and gives its address. */
  String worker(List<String> reach) throws IOException {
    Map<String, Object> keys =
        Map.of(
            "listen",
            "127.0.0.1:0",
            "worker",
            "true",
            "reach",
            reach,
            "steps",
            Map.of("my-each", Trial.Command.EACH.step, "my-files", Trial.Command.FILES.step));
    Service worker = engine.service("pipestream", keys, Path.of(""));
    services.add(worker);
    return worker.address();
  }

  /** Takes all the room in the spool, until the result is closed. */
  Spool fillSpool() {
    Spool hog = spooler.create();
    for (int size = 1 << 20; size > 0; ) {
      try {
        hog.append(ByteBuffer.allocate(size));
      } catch (OutageException full) {
        size /= 16;
      }
    }
    return hog;
  }

  boolean isIdle() {
    return engine.transfers().isEmpty() && spooler.bytesInMemory() + spooler.bytesOnDisk() == 0;
  }

  @Override
  public void close() {
    services.forEach(Service::close);
    platform.close();
  }

  private <T> void offer(Class<T> type, T service) {
    platform
        .context()
        .registerService(
            type, service, FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_RANKING, 1)));
  }
}

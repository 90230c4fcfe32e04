package dev.sluice.protocol.hyprstream.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.store.Store;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.hyprstream.internal.proxy.Nonces;
import dev.sluice.protocol.hyprstream.internal.proxy.Proxy;
import dev.sluice.protocol.hyprstream.internal.proxy.ProxyOptions;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The {@code hyprstream} service of a gateway file. */
@Component
public final class HyprstreamService extends DescribedPlugin implements ServiceProvider {
  private static final Option<String> STORE =
      Option.text("store", "where nonces are kept, if not in memory").optional().secret();

  private final Services services;

  @Activate
  public HyprstreamService(@Reference Services services) {
    super(
        "hyprstream",
        "A proxy for authenticated token streams over ZeroMQ",
        "hyprstream: {publishers: \"tcp://127.0.0.1:5555\", subscribers: \"tcp://127.0.0.1:5556\"}",
        Stream.concat(ProxyOptions.ALL.stream(), Stream.<Option<?>>of(STORE)).toList());
    this.services = services;
  }

  @Override
  public void check(Options options) {
    ProxyOptions.check(options);
    ProxyOptions.transport(services.platform.transports(), options);
    if (options.find(STORE).isPresent()) {
      services.locate(STORE, options);
    }
  }

  @Override
  public Service start(Options options) throws IOException {
    Optional<Store> store =
        options.find(STORE).isEmpty()
            ? Optional.empty()
            : Optional.of(services.open(services.locate(STORE, options), name()));
    try {
      Proxy proxy =
          Proxy.start(
              services.platform, store.map(Nonces::in).orElseGet(Nonces::inMemory), options);
      services.own.set(proxy);
      return new Running(services, proxy, store, new CompletableFuture<>());
    } catch (IOException | RuntimeException e) {
      store.ifPresent(Store::close);
      throw e;
    }
  }

  private record Running(
      Services services, Proxy proxy, Optional<Store> store, CompletableFuture<Instant> deadline)
      implements Service {
    @Override
    public String address() {
      return proxy.address();
    }

    @Override
    public CompletableFuture<Void> drain(Duration patience) {
      deadline.complete(Instant.now().plus(patience));
      proxy.drain();
      return completedFuture(null);
    }

    @Override
    public void close() {
      proxy.finish(deadline.getNow(Instant.now()));
      services.own.compareAndSet(proxy, null);
      proxy.close();
      store.ifPresent(Store::close);
    }
  }
}

package com.example.outsider;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Plug-ins without a ranking, which hand each call to the built-in one, and count it. */
@Component(
    service = Calls.class,
    property = {"osgi.command.scope=outsider", "osgi.command.function=calls"})
public class Calls {
  private static final String BUILT_IN = "(service.ranking<=-1)";
  private static final Counters COUNTED = new Counters();

  public void calls() {
    System.out.println(COUNTED.snapshot());
  }

  @Component(property = "sluice.format=cbor")
  public static class Cbor implements Codec {
    @Reference(target = "(&(sluice.format=cbor)" + BUILT_IN + ")")
    Codec builtIn;

    @Override
    public byte[] encode(String type, Fields message) {
      COUNTED.increment("codec");
      return builtIn.encode(type, message);
    }

    @Override
    public Fields decode(String type, ByteBuffer bytes) {
      return builtIn.decode(type, bytes);
    }
  }

  @Component
  public static class Sha256 implements CryptoProvider {
    @Reference(target = BUILT_IN)
    CryptoProvider builtIn;

    @Override
    public <T> Optional<T> find(Algorithm<T> algorithm) {
      if (!algorithm.equals(Algorithm.SHA_256)) {
        return Optional.empty();
      }
      COUNTED.increment("crypto");
      return builtIn.find(algorithm);
    }
  }

  @Component
  public static class Quic implements MultiplexedTransport {
    @Reference(target = BUILT_IN)
    MultiplexedTransport builtIn;

    @Override
    public CompletableFuture<MultiplexedTransport.Listener> listen(
        HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept) {
      return builtIn.listen(address, settings, accept);
    }

    @Override
    public CompletableFuture<Link> connect(
        HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept) {
      COUNTED.increment("quic");
      return builtIn.connect(address, settings, accept);
    }
  }

  @Component
  public static class Http implements HttpTransport {
    @Reference(target = BUILT_IN)
    HttpTransport builtIn;

    @Override
    public HttpTransport.Listener listen(
        HostPort address, ServerSettings settings, HttpHandler handler) throws IOException {
      COUNTED.increment("http");
      return builtIn.listen(address, settings, handler);
    }

    @Override
    public HttpHandler client(ClientSettings settings) throws IOException {
      return builtIn.client(settings);
    }
  }
}

package dev.sluice.transport.http.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Makes clients. Those that trust the same certificates share their connections. */
public final class Clients {
  private final Map<Set<Certificate>, Lines> byTrust = new HashMap<>();
  private final Proxies proxies = new Proxies(System.getenv());
  private @Nullable EventLoopGroup threads;

  /** Reads the certificates that the settings name. */
  public synchronized HttpHandler create(ClientSettings settings) throws IOException {
    try {
      Set<Certificate> trusted = new HashSet<>();
      for (Path file : settings.authorities()) {
        trusted.addAll(Pem.certificates(file));
      }
      if (settings.jdkRoots()) {
        var roots = (X509TrustManager) trustIn(null).getTrustManagers()[0];
        trusted.addAll(List.of(roots.getAcceptedIssuers()));
      }
      if (!byTrust.containsKey(trusted)) {
        byTrust.put(trusted, new Lines(threads(), trusting(trusted)));
      }
      Lines lines = requireNonNull(byTrust.get(trusted));
      return request ->
          Async.attempt(
              () ->
                  Call.send(
                      request,
                      settings,
                      Route.of(request.uri(), proxies, settings.likeCurl()),
                      lines));
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot set TLS up: " + e.getMessage(), e);
    }
  }

  /** Ends all connections. A later client starts anew. */
  public synchronized void close() {
    if (threads != null) {
      threads.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
    threads = null;
    byTrust.clear();
  }

  private EventLoopGroup threads() {
    if (threads == null) {
      threads =
          new MultiThreadIoEventLoopGroup(
              Math.min(4, Runtime.getRuntime().availableProcessors()),
              new DefaultThreadFactory("sluice-http-client", true),
              NioIoHandler.newFactory());
    }
    return threads;
  }

  private static SslContext trusting(Set<Certificate> trusted)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate certificate : trusted) {
      store.setCertificateEntry(String.valueOf(store.size()), certificate);
    }
    return SslContextBuilder.forClient()
        .sslProvider(SslProvider.JDK)
        .trustManager(trustIn(store))
        .protocols("TLSv1.3", "TLSv1.2")
        .build();
  }

  private static TrustManagerFactory trustIn(@Nullable KeyStore store)
      throws GeneralSecurityException {
    var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory;
  }
}

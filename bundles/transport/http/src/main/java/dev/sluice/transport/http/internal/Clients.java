package dev.sluice.transport.http.internal;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Makes clients. Those that trust the same certificates share their connections. */
public final class Clients {
  private final Map<Set<Certificate>, HttpClient> byTrust = new HashMap<>();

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
        byTrust.put(trusted, trusting(trusted));
      }
      HttpClient client = byTrust.get(trusted);
      return request -> new Call(request, settings.timeout()).send(client);
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot set TLS up: " + e.getMessage(), e);
    }
  }

  private static HttpClient trusting(Set<Certificate> trusted)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate certificate : trusted) {
      store.setCertificateEntry(String.valueOf(store.size()), certificate);
    }
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trustIn(store).getTrustManagers(), null);
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .followRedirects(HttpClient.Redirect.NEVER)
        .sslContext(tls)
        .build();
  }

  private static TrustManagerFactory trustIn(@Nullable KeyStore store)
      throws GeneralSecurityException {
    var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory;
  }
}

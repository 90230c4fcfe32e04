package dev.sluice.transport.quic.internal;

import dev.sluice.api.crypto.Pem;
import io.netty.handler.ssl.OpenSslCertificateException;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** The JDK's checks of a peer's certificate, one by one, so as to say which of them failed. */
final class PeerCheck extends X509ExtendedTrustManager {
  private static final Logger LOG = System.getLogger(PeerCheck.class.getName());

  /** X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY, which sends the alert unknown_ca. */
  private static final int UNKNOWN_ISSUER = 20;

  private final Path authorities;
  private final X509ExtendedTrustManager jdk;
  private @Nullable String refusal;

  PeerCheck(Path authorities) throws IOException {
    this.authorities = authorities;
    try {
      var store = KeyStore.getInstance("JKS");
      store.load(null, null);
      for (X509Certificate authority : Pem.certificates(authorities)) {
        store.setCertificateEntry(Integer.toString(store.size()), authority);
      }
      var factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(store);
      jdk = (X509ExtendedTrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot use the certificates in " + authorities, e);
    }
  }

  /** Why the server's certificate was refused, if it was. */
  Optional<String> refusal() {
    return Optional.ofNullable(refusal);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkServerTrusted(chain, type);
    try {
      Defences.checkHostName(jdk, chain, type, engine);
    } catch (CertificateException e) {
      Collection<List<?>> names =
          Objects.requireNonNullElse(chain[0].getSubjectAlternativeNames(), List.of());
      refusal =
          "its certificate is not valid for the host name %s, only for %s"
              .formatted(
                  engine.getSession().getPeerHost(),
                  names.stream().map(name -> name.get(1)).toList());
      throw e;
    }
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    try {
      jdk.checkServerTrusted(chain, type);
    } catch (CertificateException e) {
      refusal = explain(chain[0], e);
      throw e;
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    try {
      jdk.checkClientTrusted(chain, type);
    } catch (CertificateException e) {
      LOG.log(Level.INFO, "refused a caller: " + explain(chain[0], e));
      // Netty has alerts of its own for a certificate out of date, and calls all else internal.
      chain[0].checkValidity();
      throw new OpenSslCertificateException(e.getMessage(), e, UNKNOWN_ISSUER);
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    jdk.checkClientTrusted(chain, type, socket);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    jdk.checkServerTrusted(chain, type, socket);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return jdk.getAcceptedIssuers();
  }

  private String explain(X509Certificate certificate, CertificateException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateExpiredException) {
        return "its certificate has expired (" + cause.getMessage() + ")";
      }
      if (cause instanceof CertificateNotYetValidException) {
        return "its certificate is not valid before "
            + certificate.getNotBefore().toInstant()
            + "; check both clocks";
      }
    }
    return "its certificate is not trusted by "
        + authorities
        + "; both sides need keys from the same authority";
  }
}

package dev.sluice.transport.quic.internal;

import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** What Netty 4.2 gets right by itself, and the incubator provider has to supply. */
final class Defences {
  private Defences() {}

  /** Since 4.2.15 it trusts no address token, and its reset tokens cannot be derived. */
  static QuicServerCodecBuilder serverCodec() {
    return new QuicServerCodecBuilder();
  }

  /** The engine asks the JDK for the check that HTTPS uses. */
  static void checkHostName(
      X509ExtendedTrustManager jdk, X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    jdk.checkServerTrusted(chain, type, engine);
  }
}

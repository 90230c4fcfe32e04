package dev.sluice.transport.quic.incubator.internal;

import io.netty.buffer.ByteBuf;
import io.netty.incubator.codec.quic.QuicServerCodecBuilder;
import io.netty.incubator.codec.quic.QuicTokenHandler;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** Closes the three holes in the incubator codec's defaults. */
final class Defences {
  private static final int RESET_TOKEN_BYTES = 16;
  private static final SecureRandom RANDOM = new SecureRandom();

  private Defences() {}

  static QuicServerCodecBuilder serverCodec() {
    return new QuicServerCodecBuilder()
        .tokenHandler(new NoTokens())
        .resetTokenGenerator(id -> resetToken());
  }

  /** The codec's engine cannot ask the JDK to compare names, so any name would pass. */
  static void checkHostName(
      X509ExtendedTrustManager jdk, X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    jdk.checkServerTrusted(chain, type, engine);
    String host = engine.getSession().getPeerHost();
    if (!HostNames.match(host, chain[0].getSubjectAlternativeNames())) {
      throw new CertificateException("no name in the certificate matches " + host);
    }
  }

  /**
   * CVE-2026-50009: the default signs these with the key that also makes the public connection IDs.
   * Random ones do, since a listener never sends a stateless reset.
   */
  private static ByteBuffer resetToken() {
    var token = new byte[RESET_TOKEN_BYTES];
    RANDOM.nextBytes(token);
    return ByteBuffer.wrap(token);
  }

  /**
   * CVE-2026-44894: the default issues no token, yet takes any as proof of the sender's address,
   * which lifts QUIC's limit on amplification.
   */
  private static final class NoTokens implements QuicTokenHandler {
    private static final int INVALID = -1;

    @Override
    public boolean writeToken(ByteBuf out, ByteBuf id, InetSocketAddress sender) {
      return false;
    }

    @Override
    public int validateToken(ByteBuf token, InetSocketAddress sender) {
      return INVALID;
    }

    @Override
    public int maxTokenLength() {
      return 0;
    }
  }
}

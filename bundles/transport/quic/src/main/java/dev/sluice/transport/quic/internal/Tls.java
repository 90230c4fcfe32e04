package dev.sluice.transport.quic.internal;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.ssl.ClientAuth;
import java.io.IOException;
import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;

/** TLS 1.3 contexts from a node's PEM files. */
final class Tls {
  private Tls() {}

  static QuicSslContext server(LinkSettings settings) throws IOException {
    return build(
        QuicSslContextBuilder.forServer(new OnlyKey(settings.identity()), null)
            .clientAuth(
                settings.requireClientCertificate() ? ClientAuth.REQUIRE : ClientAuth.OPTIONAL),
        settings,
        new PeerCheck(settings.identity().authority()));
  }

  static QuicSslContext client(LinkSettings settings, PeerCheck check) throws IOException {
    return build(
        QuicSslContextBuilder.forClient().keyManager(new OnlyKey(settings.identity()), null),
        settings,
        check);
  }

  private static QuicSslContext build(
      QuicSslContextBuilder builder, LinkSettings settings, PeerCheck check) {
    return builder
        .trustManager(check)
        .applicationProtocols(settings.protocol())
        .earlyData(false)
        .build();
  }

  /** Spares each start the password hashing of a {@code KeyStore} that would never be stored. */
  private static final class OnlyKey extends X509ExtendedKeyManager {
    private static final String ALIAS = "node";
    private final X509Certificate[] chain;
    private final PrivateKey key;

    OnlyKey(TlsIdentity identity) throws IOException {
      chain = Pem.certificates(identity.certificate()).toArray(X509Certificate[]::new);
      key = Pem.privateKey(identity.key(), chain[0]);
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
      return chain.clone();
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
      return key;
    }

    @Override
    public String chooseEngineClientAlias(String[] types, Principal[] issuers, SSLEngine engine) {
      return ALIAS;
    }

    @Override
    public String chooseEngineServerAlias(String type, Principal[] issuers, SSLEngine engine) {
      return ALIAS;
    }

    @Override
    public String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
      return ALIAS;
    }

    @Override
    public String chooseServerAlias(String type, Principal[] issuers, Socket socket) {
      return ALIAS;
    }

    @Override
    public String[] getClientAliases(String type, Principal[] issuers) {
      return new String[] {ALIAS};
    }

    @Override
    public String[] getServerAliases(String type, Principal[] issuers) {
      return new String[] {ALIAS};
    }
  }
}

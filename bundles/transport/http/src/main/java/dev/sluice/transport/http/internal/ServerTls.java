package dev.sluice.transport.http.internal;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.crypto.TlsIdentity;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.util.List;

/** Reads a listener's certificate and key. */
final class ServerTls {
  private ServerTls() {}

  static SslContext context(TlsIdentity identity) throws IOException {
    List<X509Certificate> chain = Pem.certificates(identity.certificate());
    return SslContextBuilder.forServer(Pem.privateKey(identity.key(), chain.get(0)), chain)
        .protocols("TLSv1.3", "TLSv1.2")
        .build();
  }
}

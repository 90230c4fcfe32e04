package dev.sluice.transport.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.TextFiles;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** Reads a listener's certificate and key. */
final class ServerTls {
  private ServerTls() {}

  static SslContext context(TlsIdentity identity) throws IOException {
    try {
      return SslContextBuilder.forServer(pem(identity.certificate()), pem(identity.key()))
          .protocols("TLSv1.3", "TLSv1.2")
          .build();
    } catch (IllegalArgumentException e) {
      throw new IOException(
          "%s and %s are not a PEM certificate and an unencrypted PKCS#8 key"
              .formatted(identity.certificate(), identity.key()),
          e);
    }
  }

  private static InputStream pem(Path file) throws IOException {
    return new ByteArrayInputStream(TextFiles.read(file).getBytes(UTF_8));
  }
}

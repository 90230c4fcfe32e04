package dev.sluice.itests.fuzz;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;

/** A file that should hold a key and a certificate. */
final class PemTarget implements Target {
  private final Path folder = Path.of("target", "pem");
  private final TlsIdentity identity;
  private final X509Certificate certificate;

  PemTarget() {
    try {
      identity = new PrivateAuthority().identity(folder.resolve("keys"));
      certificate = Pem.certificates(identity.certificate()).get(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public List<byte[]> seeds() throws IOException {
    return List.of(Files.readAllBytes(identity.key()), Files.readAllBytes(identity.certificate()));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Path file = Files.write(folder.resolve("input.pem"), input);
    Target.refusing(() -> Pem.certificates(file), IOException.class);
    Target.refusing(() -> Pem.privateKey(file, certificate), IOException.class);
  }
}

package dev.sluice.api.crypto;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** A private authority for the nodes of one installation. The calls block. */
@ProviderType
public interface CertificateAuthority {

  /**
   * The identity in a keys folder. On first use it makes an authority and a certificate for this
   * machine. Several processes may call this at once.
   */
  TlsIdentity identity(Path keys) throws IOException;

  /**
   * Signs a new identity with the authority in {@code keys}, and writes it to the folder {@code
   * target}. It is valid as client and as server, for {@code names} and for loopback.
   */
  TlsIdentity issue(Path keys, List<String> names, Duration validity, Path target)
      throws IOException;
}

package dev.sluice.crypto.bouncycastle;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.crypto.bouncycastle.internal.Certificates;
import dev.sluice.crypto.bouncycastle.internal.Credential;
import dev.sluice.crypto.bouncycastle.internal.HostNames;
import dev.sluice.crypto.bouncycastle.internal.KeyFolder;
import dev.sluice.kit.file.Durable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** An authority whose P-256 key lies in {@code ca.key}, beside the identity of its first node. */
@Component(property = "service.ranking:Integer=-1")
public final class PrivateAuthority implements CertificateAuthority {
  private static final Duration FIRST_NODE_VALIDITY = Duration.ofDays(3650);

  @Override
  public TlsIdentity identity(Path keys) throws IOException {
    var folder = new KeyFolder(keys);
    if (!folder.isComplete()) {
      folder.fillIfEmpty(PrivateAuthority::found);
    }
    TlsIdentity identity = TlsIdentity.in(keys);
    Credential.read(identity.certificate(), identity.key()).requireIssuerIn(identity);
    return identity;
  }

  @Override
  public TlsIdentity issue(Path keys, List<String> names, Duration validity, Path target)
      throws IOException {
    List<String> hosts = names.stream().map(HostNames::normalize).toList();
    if (validity.isNegative() || validity.isZero()) {
      throw new ConfigurationException("a certificate's validity must be above zero");
    }
    Path certificate = identity(keys).authority();
    Path key = keys.resolve(KeyFolder.AUTHORITY_KEY);
    if (!Files.exists(key)) {
      throw new IOException(
          keys
              + " has no ca.key, so it cannot issue certificates; do this on the machine that made the authority");
    }
    Credential authority = Credential.read(certificate, key);
    new KeyFolder(target).fill(files(authority, Certificates.node(authority, hosts, validity)));
    return TlsIdentity.in(target);
  }

  private static void found(Path staging) throws IOException {
    Credential authority = Certificates.authority();
    Credential node = Certificates.node(authority, HostNames.ofThisMachine(), FIRST_NODE_VALIDITY);
    Durable.create(staging.resolve(KeyFolder.AUTHORITY_KEY), UTF_8.encode(authority.keyPem()));
    files(authority, node).writeTo(staging);
  }

  private static KeyFolder.Content files(Credential authority, Credential node) {
    return staging -> {
      TlsIdentity identity = TlsIdentity.in(staging);
      Durable.create(identity.authority(), UTF_8.encode(authority.certificatePem()));
      Durable.create(identity.certificate(), UTF_8.encode(node.certificatePem()));
      Durable.create(identity.key(), UTF_8.encode(node.keyPem()));
    };
  }
}

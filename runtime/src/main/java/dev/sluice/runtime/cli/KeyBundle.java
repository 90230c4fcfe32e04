package dev.sluice.runtime.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A node's identity as one PEM text: its key, its certificate, then the authority's. */
record KeyBundle(String key, String certificate, String authority) {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z ]+)-----([A-Za-z0-9+/=\\s]+)-----END \\1-----");

  static KeyBundle read(TlsIdentity identity) throws IOException {
    return new KeyBundle(
        TextFiles.read(identity.key()),
        TextFiles.read(identity.certificate()),
        TextFiles.read(identity.authority()));
  }

  static KeyBundle parse(String text) {
    var labels = new ArrayList<String>();
    var blocks = new ArrayList<String>();
    for (Matcher block = BLOCK.matcher(text); block.find(); ) {
      labels.add(block.group(1));
      blocks.add(block.group().replaceAll("\\h*\n\\s*", "\n") + "\n");
    }
    if (!labels.equals(List.of("PRIVATE KEY", "CERTIFICATE", "CERTIFICATE"))) {
      throw new ConfigurationException(
          "expected a private key and two certificates, as \"sluice keys issue\" prints them");
    }
    var bundle = new KeyBundle(blocks.get(0), blocks.get(1), blocks.get(2));
    try {
      decode(bundle.certificate()).verify(decode(bundle.authority()).getPublicKey());
    } catch (GeneralSecurityException e) {
      throw new ConfigurationException("the certificates are damaged or do not belong together");
    }
    return bundle;
  }

  String text() {
    return key + certificate + authority;
  }

  void write(TlsIdentity identity) throws IOException {
    // A temporary file is the portable way to one that only its owner can read.
    Path secret = Files.createTempFile(identity.key().getParent(), "key", null);
    Files.move(Files.writeString(secret, key), identity.key());
    Files.writeString(identity.certificate(), certificate);
    Files.writeString(identity.authority(), authority);
  }

  String describe() throws GeneralSecurityException {
    X509Certificate node = decode(certificate);
    Collection<List<?>> names = node.getSubjectAlternativeNames();
    return "Node:      %s%nNames:     %s%nExpires:   %s%nAuthority: %s"
        .formatted(
            node.getSubjectX500Principal().getName(),
            names == null
                ? "none"
                : names.stream()
                    .map(name -> name.get(1).toString())
                    .collect(Collectors.joining(", ")),
            node.getNotAfter().toInstant(),
            node.getIssuerX500Principal().getName());
  }

  @Override
  public String toString() {
    return "KeyBundle";
  }

  private static X509Certificate decode(String pem) throws GeneralSecurityException {
    return (X509Certificate)
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(pem.getBytes(UTF_8)));
  }
}

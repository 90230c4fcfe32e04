package dev.sluice.crypto.bouncycastle.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.crypto.TlsIdentity;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;

/** A certificate, then any intermediates, and its key. It needs the JDK alone, to load quickly. */
public record Credential(List<X509Certificate> chain, PrivateKey key) {
  private static final int P256_POINT_BYTES = 65;

  /** Reads the two files, and checks that they belong together. */
  public static Credential read(Path certificate, Path key) throws IOException {
    List<X509Certificate> chain = Pem.certificates(certificate);
    var credential = new Credential(chain, Pem.privateKey(key, chain.get(0)));
    if (!credential.keyCarriesPublicPoint() && !credential.keySignsForCertificate()) {
      throw new IOException(
          "%s is not the key of the certificate %s; restore the pair that belongs together"
              .formatted(key, certificate));
    }
    return credential;
  }

  X509Certificate certificate() {
    return chain.get(0);
  }

  /** Catches files from different installations. The peer checks the signatures. */
  public void requireIssuerIn(TlsIdentity identity) throws IOException {
    for (X509Certificate authority : Pem.certificates(identity.authority())) {
      if (chain.stream()
          .anyMatch(
              link -> link.getIssuerX500Principal().equals(authority.getSubjectX500Principal()))) {
        return;
      }
    }
    throw new IOException(
        "the certificate %s was not issued by an authority in %s; copy ca.pem, node.pem and node.key together"
            .formatted(identity.certificate(), identity.authority()));
  }

  public String certificatePem() throws IOException {
    try {
      return pem("CERTIFICATE", certificate().getEncoded());
    } catch (CertificateEncodingException e) {
      throw new IOException("cannot encode a certificate", e);
    }
  }

  public String keyPem() {
    return pem("PRIVATE KEY", key.getEncoded());
  }

  /** Without the key. */
  @Override
  public String toString() {
    return certificate().getSubjectX500Principal().getName();
  }

  /** Our keys and OpenSSL's do, which spares every start a signature on a cold JVM. */
  private boolean keyCarriesPublicPoint() {
    String encoded = new String(certificate().getPublicKey().getEncoded(), ISO_8859_1);
    return encoded.length() > P256_POINT_BYTES
        && new String(key.getEncoded(), ISO_8859_1)
            .contains(encoded.substring(encoded.length() - P256_POINT_BYTES));
  }

  private boolean keySignsForCertificate() {
    try {
      var signature =
          Signature.getInstance(
              switch (key.getAlgorithm()) {
                case "EC" -> "SHA256withECDSA";
                case "RSA" -> "SHA256withRSA";
                default -> key.getAlgorithm();
              });
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(certificate().getPublicKey());
      return signature.verify(signed);
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  private static String pem(String label, byte[] der) {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
  }
}

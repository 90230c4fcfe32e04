package dev.sluice.crypto.bouncycastle.internal;

import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.IPAddress;

/** Makes P-256 keys and their X.509 certificates. */
public final class Certificates {
  private static final Duration AUTHORITY_VALIDITY = Duration.ofDays(7300);
  private static final Duration CLOCK_SKEW = Duration.ofDays(1);
  private static final List<String> LOOPBACK = List.of("localhost", "127.0.0.1", "::1");
  private static final SecureRandom RANDOM = new SecureRandom();

  private Certificates() {}

  /** A new self-signed authority. */
  public static Credential authority() throws IOException {
    try {
      KeyPair keys = newKeys();
      X500Name subject = uniqueSubject("Sluice authority");
      var builder =
          start(subject, subject, keys, AUTHORITY_VALIDITY)
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
              .addExtension(
                  Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign));
      return sign(builder, keys, keys.getPrivate());
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new IOException("cannot make a certificate authority: " + e.getMessage(), e);
    }
  }

  /**
   * A new client and server identity for loopback and for {@code hosts}. It states no key usage,
   * because Kwik checks any that is stated as if the key were RSA.
   */
  public static Credential node(Credential authority, List<String> hosts, Duration validity)
      throws IOException {
    GeneralName[] names =
        Stream.concat(hosts.stream(), LOOPBACK.stream())
            .distinct()
            .map(
                host ->
                    new GeneralName(
                        IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName,
                        host))
            .toArray(GeneralName[]::new);
    KeyPurposeId[] purposes = {KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth};
    X509Certificate issuer = authority.certificate();
    Duration left = Duration.between(Instant.now(), issuer.getNotAfter().toInstant());
    try {
      KeyPair keys = newKeys();
      var builder =
          start(
                  X500Name.getInstance(issuer.getSubjectX500Principal().getEncoded()),
                  uniqueSubject(hosts.isEmpty() ? "node" : hosts.get(0)),
                  keys,
                  validity.compareTo(left) < 0 ? validity : left)
              .addExtension(
                  Extension.authorityKeyIdentifier,
                  false,
                  new JcaX509ExtensionUtils().createAuthorityKeyIdentifier(issuer.getPublicKey()))
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
              .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes))
              .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names));
      return sign(builder, keys, authority.key());
    } catch (GeneralSecurityException | OperatorCreationException e) {
      throw new IOException("cannot issue a certificate: " + e.getMessage(), e);
    }
  }

  private static KeyPair newKeys() throws GeneralSecurityException {
    var generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"), RANDOM);
    return generator.generateKeyPair();
  }

  /** A common name has at most 64 characters (RFC 5280, appendix A.1). */
  private static X500Name uniqueSubject(String label) {
    return new X500Name("CN=%.47s %016x".formatted(label, RANDOM.nextLong()));
  }

  private static X509v3CertificateBuilder start(
      X500Name issuer, X500Name subject, KeyPair keys, Duration validity)
      throws IOException, GeneralSecurityException {
    Instant now = Instant.now();
    return new JcaX509v3CertificateBuilder(
            issuer,
            new BigInteger(127, RANDOM).setBit(127),
            Date.from(now.minus(CLOCK_SKEW)),
            Date.from(now.plus(validity)),
            subject,
            keys.getPublic())
        .addExtension(
            Extension.subjectKeyIdentifier,
            false,
            new JcaX509ExtensionUtils().createSubjectKeyIdentifier(keys.getPublic()));
  }

  private static Credential sign(X509v3CertificateBuilder builder, KeyPair keys, PrivateKey signer)
      throws IOException, GeneralSecurityException, OperatorCreationException {
    String algorithm = signer.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA";
    var signed = builder.build(new JcaContentSignerBuilder(algorithm).build(signer));
    return new Credential(
        List.of(new JcaX509CertificateConverter().getCertificate(signed)), withPublicPoint(keys));
  }

  /** RFC 5915 asks for the public point in a private key, and the JDK leaves it out. */
  private static PrivateKey withPublicPoint(KeyPair keys)
      throws IOException, GeneralSecurityException {
    var open = SubjectPublicKeyInfo.getInstance(keys.getPublic().getEncoded());
    var key =
        new org.bouncycastle.asn1.sec.ECPrivateKey(
            256, ((ECPrivateKey) keys.getPrivate()).getS(), open.getPublicKeyData(), null);
    return KeyFactory.getInstance("EC")
        .generatePrivate(
            new PKCS8EncodedKeySpec(new PrivateKeyInfo(open.getAlgorithm(), key).getEncoded()));
  }
}

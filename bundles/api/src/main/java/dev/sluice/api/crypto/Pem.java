package dev.sluice.api.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the files of a {@link TlsIdentity}, in UTF-8 or UTF-16 and with any line ends. */
public final class Pem {
  private static final int MAX_BYTES = 4 << 20;

  private Pem() {}

  /** The certificates in a file: one at least. */
  public static List<X509Certificate> certificates(Path file) throws IOException {
    var certificates = new ArrayList<X509Certificate>();
    try {
      var factory = CertificateFactory.getInstance("X.509");
      for (byte[] der : blocks(file, "CERTIFICATE")) {
        certificates.add(
            (X509Certificate) factory.generateCertificate(new ByteArrayInputStream(der)));
      }
    } catch (CertificateException e) {
      throw new IOException(file + " holds a damaged certificate", e);
    }
    if (certificates.isEmpty()) {
      throw new IOException(file + " holds no certificate in PEM form");
    }
    return List.copyOf(certificates);
  }

  /** The unencrypted PKCS#8 key in a file, which must be of the kind that a certificate names. */
  public static PrivateKey privateKey(Path file, X509Certificate certificate) throws IOException {
    List<byte[]> keys = blocks(file, "PRIVATE KEY");
    if (keys.isEmpty()) {
      throw new IOException(
          file
              + " holds no unencrypted PKCS#8 key; convert it with \"openssl pkcs8 -topk8 -nocrypt\"");
    }
    try {
      return KeyFactory.getInstance(certificate.getPublicKey().getAlgorithm())
          .generatePrivate(new PKCS8EncodedKeySpec(keys.get(0)));
    } catch (InvalidKeySpecException | NoSuchAlgorithmException e) {
      throw new IOException(file + " is damaged or does not belong to its certificate", e);
    }
  }

  private static List<byte[]> blocks(Path file, String label) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + " is a folder, not a PEM file");
    }
    String text;
    try (InputStream in = Files.newInputStream(file)) {
      // PEM is ASCII, so UTF-16 of either byte order is the same text with zeros in between.
      text = new String(in.readNBytes(MAX_BYTES), ISO_8859_1).replace("\0", "");
    }
    Matcher block =
        Pattern.compile("-----BEGIN " + label + "-----([^-]*+)(-----END)?").matcher(text);
    var blocks = new ArrayList<byte[]>();
    while (block.find()) {
      if (block.group(2) == null) {
        throw new IOException(file + " is cut short: an END line is missing");
      }
      try {
        blocks.add(Base64.getMimeDecoder().decode(block.group(1)));
      } catch (IllegalArgumentException e) {
        throw new IOException(file + " is damaged: it is not valid Base64", e);
      }
    }
    return blocks;
  }
}

package dev.sluice.itests.pipestream.peer;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;

/** A keys folder as the key stores that Kwik takes. */
record Keys(Path folder) {
  static final String PASSWORD = "secret";

  KeyStore own() throws IOException, GeneralSecurityException {
    byte[] der =
        Base64.getMimeDecoder()
            .decode(Files.readString(folder.resolve("node.key")).replaceAll("-----.*-----", ""));
    KeyStore store = empty();
    store.setKeyEntry(
        "node",
        KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(der)),
        PASSWORD.toCharArray(),
        new Certificate[] {certificate("node.pem")});
    return store;
  }

  KeyStore trusted() throws IOException, GeneralSecurityException {
    KeyStore store = empty();
    store.setCertificateEntry("ca", certificate("ca.pem"));
    return store;
  }

  private Certificate certificate(String file) throws IOException, GeneralSecurityException {
    return CertificateFactory.getInstance("X.509")
        .generateCertificate(new ByteArrayInputStream(Files.readAllBytes(folder.resolve(file))));
  }

  private static KeyStore empty() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}

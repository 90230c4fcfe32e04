package dev.sluice.api.crypto;

import java.nio.file.Path;

/**
 * The PEM files that a node proves itself with and checks others against.
 *
 * @param authority the certificates that it trusts
 * @param certificate its own certificate, then any intermediates
 * @param key its private key, in PKCS#8
 */
public record TlsIdentity(Path authority, Path certificate, Path key) {

  /** The three files under their usual names. */
  public static TlsIdentity in(Path keys) {
    return new TlsIdentity(
        keys.resolve("ca.pem"), keys.resolve("node.pem"), keys.resolve("node.key"));
  }
}

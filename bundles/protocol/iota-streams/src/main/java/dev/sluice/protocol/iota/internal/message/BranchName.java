package dev.sluice.protocol.iota.internal.message;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import java.util.Locale;

/**
 * Which branch a Keyload belongs to. One that is not of the main branch says so in its nonce, which
 * is signed, readable by all, and of no concern to other clients.
 *
 * <pre>
 * "Slb1" | hash of the name:4 | random:8
 * </pre>
 */
public record BranchName(Bytes hash) {
  public static final BranchName MAIN = new BranchName(Bytes.EMPTY);

  private static final Bytes MARK = Bytes.utf8("Slb1");

  public static BranchName of(Ddml ddml, String written) {
    String name = written.strip().toLowerCase(Locale.ROOT);
    if (!name.matches("[\\p{L}\\p{N}_.-]{1,64}")) {
      throw new ConfigurationException(
          "a branch's name is up to 64 letters, digits, dots and hyphens");
    }
    return name.equals("main") ? MAIN : new BranchName(ddml.hash(4, MARK, Bytes.utf8(name)));
  }

  public static BranchName in(Bytes nonce) {
    return nonce.slice(0, 4).equals(MARK) ? new BranchName(nonce.slice(4, 8)) : MAIN;
  }

  public Bytes newNonce(Ddml ddml) {
    return equals(MAIN) ? ddml.random(16) : Bytes.concat(MARK, hash, ddml.random(8));
  }
}

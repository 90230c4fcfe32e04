package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;

/** A pre-shared key and its id. */
public record PreSharedKey(Identifier id, Bytes key) {
  public static PreSharedKey of(Ddml ddml, Seed seed) {
    Bytes key = ddml.prng(ddml.hash(32, Bytes.utf8(seed.text())), Bytes.utf8("PSK"), 32);
    return new PreSharedKey(
        new Identifier(ddml.prng(ddml.hash(32, key), Bytes.utf8("PSKID"), 16)), key);
  }
}

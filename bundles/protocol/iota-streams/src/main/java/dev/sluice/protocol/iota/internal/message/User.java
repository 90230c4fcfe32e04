package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.Identity;

/** The keys that follow from a seed. */
public record User(Identity identity, Bytes key) {
  public static User of(Ddml ddml, Seed seed) {
    Bytes key =
        ddml.hash(
            32, Bytes.utf8(seed.text()), Bytes.utf8("IOTA Streams Channels user sig keypair"));
    return new User(ddml.identity(ddml.prng(key, Bytes.utf8("TANGLEUSERNONCE"), 32)), key);
  }

  public Identifier identifier() {
    return new Identifier(identity.publicKey());
  }
}

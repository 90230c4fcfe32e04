package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Commands;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.ddml.Type;
import dev.sluice.protocol.iota.internal.message.Messages;

/**
 * The format of saved state: a mark, a version and a salt, then a {@link Snapshot} that is masked
 * and tagged under a key that follows from the seed. The seed and the private key are not in it.
 */
record StateFormat(Messages messages) {
  private static final Bytes MARK = Bytes.utf8("sluice-iota");
  private static final long VERSION = 3;
  private static final int SALT = 32;

  private record Sealed(long version, Bytes content) {}

  Bytes lock(Snapshot snapshot) {
    Ddml ddml = messages.ddml();
    return ddml.wrap(
            this::sealed,
            new Sealed(VERSION, ddml.wrap(Snapshot.layout(VERSION), snapshot).bytes()))
        .bytes();
  }

  /** Nothing is parsed before the MAC has passed. */
  Snapshot unlock(Bytes saved) {
    try {
      Ddml ddml = messages.ddml();
      Sealed sealed = ddml.unwrap(this::sealed, saved).message();
      return ddml.unwrap(Snapshot.layout(sealed.version()), sealed.content()).message();
    } catch (DdmlException e) {
      throw new StreamException("it is damaged, or belongs to another seed or channel", e);
    }
  }

  private Sealed sealed(Commands<Sealed> ddml) {
    ddml.guard(ddml.absorb(Type.fixed(MARK.length()), all -> MARK).equals(MARK), "no mark");
    long version = ddml.absorb(Type.U8, Sealed::version);
    if (version < 1 || version > VERSION) {
      throw new StreamException(
          "it is of version %d and this Sluice reads up to version %d; upgrade Sluice"
              .formatted(version, VERSION));
    }
    ddml.absorb(Type.fixed(SALT), all -> messages.ddml().random(SALT));
    Bytes content =
        ddml.external(messages.secret("state")).commit().mask(Type.BYTES, Sealed::content);
    ddml.mac();
    return new Sealed(version, content);
  }
}

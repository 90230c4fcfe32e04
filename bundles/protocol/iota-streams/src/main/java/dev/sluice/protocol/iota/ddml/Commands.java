package dev.sluice.protocol.iota.ddml;

import static java.util.Objects.requireNonNull;

import dev.sluice.protocol.iota.ddml.Pass.Command;
import dev.sluice.protocol.iota.ddml.Pass.Direction;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The commands of DDML, as a {@link Layout} issues them. A command for a field takes a getter,
 * which is not called while unwrapping, and returns the value that was written or read. So a choice
 * ({@code oneof}) is a plain {@code switch} on an earlier field.
 *
 * <p>What a command returns is not authentic until {@link #mac} or {@link #sign} has passed.
 */
public final class Commands<M> {
  private static final int KEY = 32;
  private static final int MAC = 32;
  private static final int HASH = 64;
  private static final int SIGNATURE = 64;

  private final Pass pass;
  private final @Nullable M message;

  Commands(Pass pass, @Nullable M message) {
    this.pass = pass;
    this.message = message;
  }

  /** A field in the clear that is authenticated. */
  public <T> T absorb(Type<T> type, Function<M, T> field) {
    return type.run(pass, Command.ABSORB, value(field));
  }

  /** A field that is encrypted and authenticated. */
  public <T> T mask(Type<T> type, Function<M, T> field) {
    return type.run(pass, Command.MASK, value(field));
  }

  /** A field in the clear that is not authenticated. */
  public <T> T skip(Type<T> type, Function<M, T> field) {
    return type.run(pass, Command.SKIP, value(field));
  }

  /** Absorbs what both sides know and the wire does not carry, such as a key. */
  public Commands<M> external(Bytes value) {
    if (isComputing()) {
      pass.spongos.absorb(value);
    }
    return this;
  }

  /** Needed between a key and the first field that it masks. */
  public Commands<M> commit() {
    pass.spongos.commit();
    return this;
  }

  /** Ties this message to the link state of an earlier one. */
  public Commands<M> join(Bytes linkState) {
    if (isComputing()) {
      pass.spongos.join(linkState);
    }
    return this;
  }

  /** Commits and squeezes a hash of all so far, which the wire does not carry. */
  public Bytes squeeze(int length) {
    return isComputing() ? pass.spongos.commit().squeeze(length) : new Bytes(new byte[length]);
  }

  /** Writes or checks 32 bytes that authenticate all so far. */
  public void mac() {
    Bytes expected = squeeze(MAC);
    Bytes found = pass.bytes(Command.SKIP, isUnwrapping() ? null : expected, MAC);
    guard(MessageDigest.isEqual(expected.array, found.array), "the MAC is wrong");
  }

  /** Writes or checks an Ed25519 signature of all so far. Wrapping needs the signer's identity. */
  public void sign(Bytes signer) {
    Bytes hash = squeeze(HASH);
    if (isUnwrapping()) {
      Bytes signature = pass.bytes(Command.SKIP, null, SIGNATURE);
      guard(pass.ddml.keys().verify(signer, hash, signature), "the signature is wrong");
    } else {
      Bytes signature = isComputing() ? pass.ddml.keys().sign(identity(signer), hash) : hash;
      pass.bytes(Command.SKIP, signature, SIGNATURE);
    }
  }

  /**
   * Masks a 32-byte key for the holder of an Ed25519 key alone, by X25519 with an ephemeral key.
   * Unwrapping needs the recipient's identity.
   */
  public Bytes seal(Bytes recipient, Function<M, Bytes> key) {
    Keys keys = pass.ddml.keys();
    if (isUnwrapping()) {
      external(keys.agreeAs(identity(recipient), pass.bytes(Command.ABSORB, null, KEY)));
    } else if (isComputing()) {
      Bytes ephemeral = pass.ddml.random(KEY);
      pass.bytes(Command.ABSORB, keys.exchangeKey(ephemeral), KEY);
      external(keys.agreeWith(ephemeral, recipient));
    } else {
      pass.bytes(Command.SKIP, recipient, KEY);
    }
    return commit().mask(Type.fixed(KEY), key);
  }

  /** Runs commands on a copy of the Spongos, and then goes on with the original. */
  public <T> T fork(Supplier<T> commands) {
    Spongos original = pass.spongos;
    pass.spongos = original.fork();
    try {
      return commands.get();
    } finally {
      pass.spongos = original;
    }
  }

  /** A part with a layout of its own. */
  public <P> P nested(Layout<P> layout, Function<M, P> part) {
    return layout.describe(new Commands<>(pass, value(part)));
  }

  /** An absorbed count, and then up to {@code limit} parts. */
  public <P> List<P> repeated(int limit, Layout<P> layout, Function<M, List<P>> parts) {
    long count = absorb(Type.SIZE, whole -> (long) parts.apply(whole).size());
    if (count > limit) {
      throw new DdmlException("a list has more than " + limit + " entries");
    }
    var all = new ArrayList<P>();
    while (all.size() < count) {
      all.add(nested(layout, whole -> parts.apply(whole).get(all.size())));
    }
    return List.copyOf(all);
  }

  /** Refuses the message unless a condition holds. */
  public void guard(boolean condition, String otherwise) {
    if (!condition) {
      throw new DdmlException(otherwise);
    }
  }

  /** Takes the unread bytes, for padding or for a part that this reader cannot open. */
  public Bytes rest() {
    return isUnwrapping() ? pass.bytes(Command.SKIP, null, pass.remaining()) : Bytes.EMPTY;
  }

  public boolean isUnwrapping() {
    return pass.direction == Direction.UNWRAP;
  }

  private boolean isComputing() {
    return pass.direction != Direction.SIZE_OF;
  }

  private <T> @Nullable T value(Function<M, T> field) {
    return message == null ? null : requireNonNull(field.apply(message));
  }

  private Identity identity(Bytes publicKey) {
    return pass.ddml
        .identity()
        .filter(own -> own.publicKey().equals(publicKey))
        .orElseThrow(() -> new DdmlException("this needs the identity " + publicKey.hex()));
  }
}

package dev.sluice.protocol.iota.ddml;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.Curve25519;
import dev.sluice.api.crypto.Keccak;
import dev.sluice.protocol.iota.ddml.Pass.Direction;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.function.IntFunction;

/** Runs {@link Layout}s. One thread at a time may use it and what was made from it. */
public final class Ddml {
  private static final SecureRandom RANDOM = new SecureRandom();

  /** A message's bytes, and the secret that lets a later message join it. */
  public record Wrapped(Bytes bytes, Bytes linkState) {}

  /** A message that passed all of its layout's checks, and the same secret. */
  public record Unwrapped<M>(M message, Bytes linkState) {}

  private final Keccak keccak;
  private final Keys keys;
  private final Optional<Identity> identity;
  private final IntFunction<Bytes> random;

  /**
   * Needs {@link Keccak}; for {@code sign} and {@code seal} also {@link Curve25519} and SHA-512.
   */
  public Ddml(Crypto crypto) {
    this(crypto.create(Keccak.ALGORITHM), new Keys(crypto), Optional.empty(), Ddml::fresh);
  }

  private Ddml(Keccak keccak, Keys keys, Optional<Identity> identity, IntFunction<Bytes> random) {
    this.keccak = keccak;
    this.keys = keys;
    this.identity = identity;
    this.random = random;
  }

  /** The same, signing and opening seals as somebody. */
  public Ddml as(Identity self) {
    return new Ddml(keccak, keys, Optional.of(self), random);
  }

  /** The same, drawing its randomness from a secret that is used for one message only. */
  public Ddml seeded(Bytes secret) {
    return new Ddml(keccak, keys, identity, spongos().absorb(secret).commit()::squeeze);
  }

  public <M> int sizeOf(Layout<M> layout, M message) {
    var pass = new Pass(this, Direction.SIZE_OF, Bytes.EMPTY.array);
    layout.describe(new Commands<>(pass, message));
    return pass.position();
  }

  public <M> Wrapped wrap(Layout<M> layout, M message) {
    var wire = new byte[sizeOf(layout, message)];
    var pass = new Pass(this, Direction.WRAP, wire);
    layout.describe(new Commands<>(pass, message));
    return new Wrapped(new Bytes(wire), pass.spongos.linkState());
  }

  /** Reads exactly one message, or throws {@link DdmlException}. */
  public <M> Unwrapped<M> unwrap(Layout<M> layout, Bytes bytes) {
    var pass = new Pass(this, Direction.UNWRAP, bytes.array);
    M message = layout.describe(new Commands<>(pass, null));
    if (pass.remaining() != 0) {
      throw new DdmlException("bytes follow the message");
    }
    return new Unwrapped<>(message, pass.spongos.linkState());
  }

  public Spongos spongos() {
    return new Spongos(keccak);
  }

  /** Absorbs and commits each part, and then squeezes. */
  public Bytes hash(int length, Bytes... parts) {
    Spongos spongos = spongos();
    for (Bytes part : parts) {
      spongos.absorb(part).commit();
    }
    return spongos.squeeze(length);
  }

  /** The PRNG of IOTA Streams: bytes that follow from a 32-byte key and a nonce. */
  public Bytes prng(Bytes key, Bytes nonce, int length) {
    return spongos().absorb(key).absorb(nonce).commit().squeeze(length);
  }

  /** Bytes from the system's random source, unless this is {@link #seeded}. */
  public Bytes random(int length) {
    return random.apply(length);
  }

  /** The identity of a 32-byte Ed25519 private key. */
  public Identity identity(Bytes privateKey) {
    return keys.identity(privateKey);
  }

  Optional<Identity> identity() {
    return identity;
  }

  /** Whether a public key is on the curve and not of small order. */
  public boolean isSound(Bytes publicKey) {
    return keys.isSound(publicKey);
  }

  Keys keys() {
    return keys;
  }

  private static Bytes fresh(int length) {
    var bytes = new byte[length];
    RANDOM.nextBytes(bytes);
    return new Bytes(bytes);
  }
}

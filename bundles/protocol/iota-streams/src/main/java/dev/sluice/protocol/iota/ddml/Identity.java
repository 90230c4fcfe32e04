package dev.sluice.protocol.iota.ddml;

/**
 * An Ed25519 key pair, from which the X25519 pair follows. {@link Ddml#identity(Bytes)} makes one.
 */
public final class Identity {
  final Bytes privateKey;
  private final Bytes publicKey;

  Identity(Bytes privateKey, Bytes publicKey) {
    this.privateKey = privateKey;
    this.publicKey = publicKey;
  }

  public Bytes publicKey() {
    return publicKey;
  }

  @Override
  public String toString() {
    return publicKey.hex();
  }
}

package dev.sluice.protocol.pipestream.internal.wire;

/** What names an entity on one connection. */
public record EntityKey(long scope, long id) {

  /** The subject of heartbeats (5.1.4). */
  public static final EntityKey CONNECTION = new EntityKey(0, 0xFFFF_FFFFL);

  @Override
  public String toString() {
    return scope + "/" + id;
  }
}

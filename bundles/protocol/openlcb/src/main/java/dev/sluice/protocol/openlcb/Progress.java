package dev.sluice.protocol.openlcb;

/** Follows a transfer. It is called on the node's thread, and must not block. */
@FunctionalInterface
public interface Progress {
  Progress NONE = (done, total) -> {};

  void moved(long done, long total);
}

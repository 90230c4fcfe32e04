package dev.sluice.protocol.iota.internal.session;

/** The sole right to something. Any thread may give it up. */
public interface Turn extends AutoCloseable {
  /** Stands in where there is nobody to take turns with, or no way to. */
  Turn NONE = () -> {};

  @Override
  void close();
}

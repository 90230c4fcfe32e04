package dev.sluice.protocol.openlcb.internal.node;

/** Bits of the first three bytes of a Protocol Support reply. */
final class Protocols {
  static final int DATAGRAM = 0x40_0000;
  static final int STREAM = 0x20_0000;
  static final int MEMORY = 0x10_0000;
  static final int SNIP = 0x1000;
  static final int CDI = 0x0800;
  static final int FIRMWARE = 0x20;
  static final int UPGRADING = 0x10;

  private Protocols() {}
}

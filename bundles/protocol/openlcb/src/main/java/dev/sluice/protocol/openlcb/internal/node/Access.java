package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;

/**
 * The head of a Memory Configuration datagram that reads or writes: {@code 20}, command, address,
 * and a space byte unless the command's low bits name one of FD to FF.
 */
record Access(int command, int space, long address, boolean spaceByte) {
  static final int PROTOCOL = 0x20;
  static final int WRITE = 0x00;
  static final int WRITE_STREAM = 0x20;
  static final int READ = 0x40;
  static final int READ_STREAM = 0x60;
  static final int REPLY = 0x10;
  static final int FAILED = 0x08;
  static final int OPTIONS = 0x80;
  static final int OPTIONS_REPLY = 0x82;
  static final int SPACE_INFO = 0x84;
  static final int SPACE_ABSENT = 0x86;
  static final int SPACE_PRESENT = 0x87;
  static final int LOCK = 0x88;
  static final int LOCK_REPLY = 0x8A;
  static final int UNFREEZE = 0xA0;
  static final int FREEZE = 0xA1;
  static final int UPDATE_COMPLETE = 0xA8;
  static final int REBOOT = 0xA9;

  static final int FIRMWARE = 0xEF;
  static final int CDI = 0xFF;

  /** The most data in one datagram. */
  static final int BLOCK = 64;

  static Access of(int command, int space, long address) {
    return new Access(command, space, address, space < 0xFD);
  }

  static Access parse(Message datagram) {
    int low = datagram.u8(1) & 3;
    return new Access(
        datagram.u8(1) & ~3,
        low == 0 ? datagram.u8(6) : 0xFC + low,
        datagram.number(2, 4),
        low == 0);
  }

  int length() {
    return spaceByte ? 7 : 6;
  }

  byte[] head() {
    return head(0);
  }

  /** The head with {@link #REPLY} or {@link #FAILED} added. */
  byte[] head(int bits) {
    return Bytes.join(
        Bytes.of(PROTOCOL, command | bits | (spaceByte ? 0 : space - 0xFC)),
        Bytes.field(address, 4),
        spaceByte ? Bytes.of(space) : Bytes.of());
  }

  boolean isAnsweredBy(Message message) {
    return message.mti() == Mti.DATAGRAM
        && message.u8(0) == PROTOCOL
        && (message.u8(1) & 0xF0) == (command | REPLY)
        && message.number(2, 4) == address;
  }

  /** What follows the head of a reply. Throws if the reply is a failure or about another space. */
  byte[] result(Message reply) {
    Access head = parse(reply);
    if ((head.command & FAILED) != 0) {
      throw new Refusal("the node refused", reply.u16(head.length()));
    }
    if (head.space != space) {
      throw new Refusal("the node answered for another space", Refusal.INVALID);
    }
    return Bytes.slice(reply.data(), head.length(), BLOCK);
  }
}

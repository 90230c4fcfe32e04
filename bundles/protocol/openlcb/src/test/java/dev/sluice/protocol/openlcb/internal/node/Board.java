package dev.sluice.protocol.openlcb.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Assembler;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * A small node as makers build them. It takes datagrams of any length, checks its firmware only at
 * boot, and acts on its configuration only from a boot or an Update Complete on.
 */
final class Board {
  static final NodeId ID = new NodeId(0x0501_0101_2200L);

  byte[] config = Simulation.noise(300);
  byte[] active = config.clone();
  int lowest;
  int declared = config.length;
  int boots;
  boolean upgrading;

  private final Consumer<Frame> out;
  private byte[] flash = image(1);
  private int alias;
  private byte[] lastReply = {};

  Board(Simulation.Bus bus, int alias) {
    this.alias = alias;
    var assembler =
        new Assembler(
            this::handle,
            last -> send(Mti.DATAGRAM_REJECTED, last.source(), Bytes.field(Refusal.NO_START, 2)));
    out =
        bus.tap(
            frame -> {
              if (frame.mti() == Mti.VERIFY_GLOBAL || frame.destination() == this.alias) {
                assembler.accept(frame);
              }
            },
            () -> {});
  }

  /** A version, some code, and a checksum. */
  static byte[] image(int version) {
    byte[] body = Bytes.join(Bytes.of(version), Simulation.noise(500));
    return Bytes.join(body, Bytes.field(Arrays.hashCode(body), 4));
  }

  private void handle(Message message) {
    int peer = message.source();
    switch (message.mti()) {
      case Mti.VERIFY_GLOBAL -> send(Mti.VERIFIED, 0, Bytes.field(ID.value(), 6));
      case Mti.PROTOCOL_INQUIRY ->
          send(
              Mti.PROTOCOL_REPLY,
              peer,
              Bytes.field(upgrading ? Protocols.UPGRADING : Protocols.FIRMWARE, 3));
      case Mti.SNIP_REQUEST ->
          send(
              Mti.SNIP_REPLY,
              peer,
              ("\4Maker\0Board\0\0v" + flash[0] + "\0\2\0\0").getBytes(UTF_8));
      case Mti.DATAGRAM -> command(peer, message);
      case Mti.DATAGRAM_REJECTED -> send(Mti.DATAGRAM, peer, lastReply);
      default -> {}
    }
  }

  private void command(int peer, Message datagram) {
    Access access = Access.parse(datagram);
    byte[] rest = Bytes.slice(datagram.data(), access.length(), Access.BLOCK);
    int at = (int) access.address() - lowest;
    int command = datagram.u8(1) < Access.OPTIONS ? access.command() : datagram.u8(1);
    boolean replies = List.of(Access.OPTIONS, Access.SPACE_INFO, Access.READ).contains(command);
    send(Mti.DATAGRAM_OK, peer, Bytes.of(replies ? Datagrams.REPLY_PENDING : 0));
    switch (command) {
      case Access.OPTIONS -> reply(peer, Bytes.of(0x20, 0x82, 0x60, 0, 0xE2, 0xFF));
      case Access.SPACE_INFO ->
          reply(
              peer,
              Bytes.of(0x20, 0x87, 0xFD),
              Bytes.field(lowest + declared - 1L, 4),
              Bytes.of(lowest == 0 ? 0 : 2),
              lowest == 0 ? Bytes.of() : Bytes.field(lowest, 4));
      case Access.READ -> reply(peer, access.head(Access.REPLY), Bytes.slice(config, at, rest[0]));
      case Access.WRITE -> {
        if (upgrading) {
          flash = Arrays.copyOf(flash, at + rest.length);
        }
        System.arraycopy(rest, 0, upgrading ? flash : config, at, rest.length);
      }
      case Access.UPDATE_COMPLETE -> active = config.clone();
      case Access.FREEZE -> boot(true);
      default -> boot(false);
    }
  }

  private void boot(boolean frozen) {
    boots++;
    alias++;
    active = config.clone();
    upgrading = frozen || !Arrays.equals(flash, image(flash[0]));
    send(Mti.INITIALIZED, 0, Bytes.field(ID.value(), 6));
  }

  private void reply(int peer, byte[]... parts) {
    lastReply = Bytes.join(parts);
    send(Mti.DATAGRAM, peer, lastReply);
  }

  private void send(int mti, int peer, byte[] data) {
    new Message(mti, alias, peer, data).frames().forEach(out);
  }
}

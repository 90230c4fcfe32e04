package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.channel.Marks;
import dev.sluice.protocol.iota.internal.channel.Slot;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stream that is being read from a channel. Its bytes wait in a spool until its end is seen. */
final class Arrival {
  private final Bytes id;
  private final Slot slot;
  private final Metadata metadata;
  private final Spool spool;
  private long next = 1;
  private Optional<Marks> seen = Optional.empty();
  private boolean over;
  private @Nullable String failure;

  /** The id and the slot are those of the message which began it. */
  Arrival(Bytes id, Slot slot, Metadata metadata, Spool spool) {
    this.slot = slot;
    this.id = id;
    this.metadata = metadata;
    this.spool = spool;
  }

  Bytes id() {
    return id;
  }

  Slot slot() {
    return slot;
  }

  /** How far the channel went when this began, if its end says so. */
  Optional<Marks> seen() {
    return seen;
  }

  boolean isOver() {
    return over;
  }

  boolean isBroken() {
    return failure != null;
  }

  void add(Piece piece, Packet packet) {
    if (piece.kind() == Piece.Kind.ABORT) {
      fail("its sender gave up: " + packet.masked().text());
    } else if (piece.number() != next++) {
      fail("a piece is missing, perhaps from before this reader was admitted");
    } else if (piece.kind() == Piece.Kind.END) {
      seen = Piece.seenBy(packet.masked());
      over = true;
    } else {
      spool.append(ByteBuffer.wrap(packet.masked().toArray()));
    }
  }

  /** Makes it a stream of just these bytes. */
  Arrival completeWith(Bytes all) {
    spool.append(ByteBuffer.wrap(all.toArray()));
    over = true;
    return this;
  }

  void fail(String reason) {
    failure = reason;
    over = true;
    discard();
  }

  void discard() {
    spool.close();
  }

  ByteStream open() {
    if (failure == null) {
      return spool.consume(metadata);
    }
    var broken = new StreamPipe(metadata, 1);
    broken.fail(new StreamException(metadata.name() + " is incomplete: " + failure));
    return broken.stream();
  }
}

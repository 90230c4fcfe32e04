package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.Attribute;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.internal.channel.Slot;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Turns packets into streams. A packet that is no {@link Piece} is a stream by itself. No I/O. */
final class Assembler {
  private record Open(Bytes stream, Arrival arrival) {}

  private final Ddml ddml;
  private final Spooler spooler;
  private final Optional<String> name;

  /** A sender writes one stream at a time, so the members of the channel bound this. */
  private final Map<Identifier, Open> open = new HashMap<>();

  /** With a name, it ignores streams of other names. */
  Assembler(Ddml ddml, Spooler spooler, Optional<String> name) {
    this.ddml = ddml;
    this.spooler = spooler;
    this.name = name;
  }

  /** Takes a packet, and tells of each stream that begins or is over. */
  void accept(Slot slot, Packet packet, Consumer<Arrival> begun, Consumer<Arrival> over) {
    Optional<Piece> piece = Piece.of(packet);
    if (piece.isEmpty()) {
      Metadata metadata = Metadata.named(packet.address().id().hex());
      begin(slot, packet, metadata)
          .ifPresent(
              arrival -> {
                if (Piece.isNewer(packet)) {
                  arrival.fail("it is of a later version; upgrade Sluice");
                } else {
                  arrival.completeWith(packet.masked().isEmpty() ? packet.open() : packet.masked());
                }
                begun.andThen(over).accept(arrival);
              });
    } else if (packet.signer().isPresent()) {
      accept(packet.signer().get(), piece.get(), slot, packet, begun, over);
    }
  }

  private void accept(
      Identifier sender,
      Piece piece,
      Slot slot,
      Packet packet,
      Consumer<Arrival> begun,
      Consumer<Arrival> over) {
    Open current = open.get(sender);
    if (current != null) {
      if (piece.kind() == Piece.Kind.BEGIN) {
        current.arrival().fail("its sender stopped, and began another");
      } else if (current.stream().equals(piece.stream())) {
        current.arrival().add(piece, packet);
      }
      if (current.arrival().isOver()) {
        open.remove(sender);
        over.accept(current.arrival());
      }
    }
    if (piece.kind() == Piece.Kind.BEGIN) {
      metadataOf(packet)
          .flatMap(metadata -> begin(slot, packet, metadata))
          .ifPresent(
              arrival -> {
                open.put(sender, new Open(piece.stream(), arrival));
                begun.accept(arrival);
              });
    }
  }

  boolean isIdle() {
    return open.isEmpty();
  }

  /** Fails the streams that have no end yet. */
  void abandon(String reason, Consumer<Arrival> over) {
    for (Open unfinished : open.values()) {
      unfinished.arrival().fail(reason);
      over.accept(unfinished.arrival());
    }
    open.clear();
  }

  private Optional<Arrival> begin(Slot slot, Packet packet, Metadata metadata) {
    if (name.isPresent() && !name.get().equals(metadata.name())) {
      return Optional.empty();
    }
    Metadata signed =
        packet.signer().map(key -> Attribute.SIGNER.set(metadata, key.toString())).orElse(metadata);
    return Optional.of(new Arrival(packet.address().id(), slot, signed, spooler.create()));
  }

  private Optional<Metadata> metadataOf(Packet packet) {
    try {
      return Optional.of(ddml.unwrap(Piece.METADATA, packet.masked()).message());
    } catch (DdmlException malformed) {
      return Optional.empty();
    }
  }
}

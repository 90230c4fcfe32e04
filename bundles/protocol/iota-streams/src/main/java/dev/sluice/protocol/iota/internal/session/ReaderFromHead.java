package dev.sluice.protocol.iota.internal.session;

import dev.sluice.protocol.iota.Findings;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads what came after a head, and tells of any {@code damage} to what the head stands for. */
record ReaderFromHead(PacketReader reader, List<String> damage) implements PacketReader {
  @Override
  public Optional<Packet> next() {
    return reader.next();
  }

  @Override
  public Findings findings() {
    Findings since = reader.findings();
    return new Findings(
        Stream.concat(damage.stream(), since.damage().stream()).distinct().toList(),
        since.unreadable(),
        since.setAside());
  }

  @Override
  public Bytes bookmark() {
    return reader.bookmark();
  }
}

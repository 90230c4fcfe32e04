package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.stream.CancelledException;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.Writers;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.channel.Snapshot;
import dev.sluice.protocol.iota.internal.channel.Tracker;
import dev.sluice.protocol.iota.internal.channel.View;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;

/** Feeds a tracker from a transport. */
final class Cursor implements PacketReader {
  private static final Logger LOG = System.getLogger(Cursor.class.getName());

  private final View view;
  private final Tracker tracker;
  private final Transport transport;
  private final Writers writers;

  Cursor(View view, Transport transport, Writers writers) {
    this.view = view;
    this.transport = transport;
    this.writers = writers;
    tracker = new Tracker(view);
  }

  @Override
  public Optional<Packet> next() {
    for (Optional<Address> wanted = tracker.wanted();
        wanted.isPresent();
        wanted = tracker.wanted()) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancelledException("interrupted");
      }
      Optional<Packet> packet =
          tracker.offer(wanted.get(), transport.fetch(wanted.get())).filter(this::isWanted);
      if (packet.isPresent()) {
        if (packet.get().conflict()) {
          LOG.log(Level.WARNING, "two valid messages are at {0}; one was taken", wanted.get());
        }
        return packet;
      }
    }
    return Optional.empty();
  }

  @Override
  public Bytes bookmark() {
    return Snapshot.save(view, List.of());
  }

  void catchUp() {
    while (next().isPresent()) {
      // A writer wants the position, and not the packets.
    }
  }

  private boolean isWanted(Packet packet) {
    return switch (writers) {
      case MEMBERS -> true;
      case SIGNED -> packet.signer().isPresent();
      case AUTHOR -> packet.signer().equals(Optional.of(packet.address().author()));
    };
  }
}

package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.stream.CancelledException;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Audit;
import dev.sluice.protocol.iota.Findings;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.Writers;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.channel.Entry;
import dev.sluice.protocol.iota.internal.channel.GapSearch;
import dev.sluice.protocol.iota.internal.channel.Head;
import dev.sluice.protocol.iota.internal.channel.HeadHash;
import dev.sluice.protocol.iota.internal.channel.Marks;
import dev.sluice.protocol.iota.internal.channel.Snapshot;
import dev.sluice.protocol.iota.internal.channel.Tracker;
import dev.sluice.protocol.iota.internal.channel.View;
import dev.sluice.protocol.iota.internal.message.Messages;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Feeds a tracker from a transport, and gives the packets that its user asked for. */
public final class Cursor implements PacketReader {
  private static final Logger LOG = System.getLogger(Cursor.class.getName());

  private final View view;
  private final Tracker tracker;
  private final GapSearch gaps;
  private final Transport transport;
  private final Writers writers;
  private final Predicate<Entry> chosen;
  private long late;

  Cursor(View view, Transport transport, Writers writers, Predicate<Entry> chosen) {
    this.view = view;
    this.transport = transport;
    this.writers = writers;
    this.chosen = chosen;
    tracker = new Tracker(view);
    gaps = new GapSearch(view, tracker, transport::fetch);
  }

  /** One that gives everything. */
  Cursor(View view, Transport transport) {
    this(view, transport, Writers.ANY, entry -> true);
  }

  @Override
  public Optional<Packet> next() {
    return nextPacket().flatMap(Entry::packet);
  }

  /** The same as {@link #next}, with the packet's place. */
  public Optional<Entry> nextPacket() {
    Optional<Entry> entry = nextEntry();
    while (entry.isPresent() && !take(entry.get())) {
      entry = nextEntry();
    }
    return entry;
  }

  @Override
  public Findings findings() {
    return findings(Marks.NONE);
  }

  /** The same, without the damage that some marks cover. */
  public Findings findings(Marks irrelevant) {
    return gaps.findings(irrelevant, late);
  }

  @Override
  public Bytes bookmark() {
    return Snapshot.save(view, List.of());
  }

  /** Walks to the end, and holds what it finds against an earlier head. */
  Audit audit(Messages messages, Optional<Head> earlier) {
    var all = new HeadHash(messages.ddml(), messages.announcement());
    var before = new HeadHash(messages.ddml(), messages.announcement());
    long packets = 0;
    for (Optional<Entry> entry = nextEntry(); entry.isPresent(); entry = nextEntry()) {
      all.add(entry.get());
      if (earlier.isPresent() && earlier.get().marks().covers(entry.get().slot())) {
        before.add(entry.get());
      }
      packets += take(entry.get()) ? 1 : 0;
    }
    Findings found = findings();
    Optional<String> objection = earlier.flatMap(head -> head.objectTo(before.head()));
    List<String> damage = Stream.concat(found.damage().stream(), objection.stream()).toList();
    return new Audit(
        all.head().toString(), packets, new Findings(damage, found.unreadable(), found.setAside()));
  }

  /** Gets a writer to the end of the chains, and onto the winning half after a collision. */
  void catchUp() {
    tracker.lookForRivals();
    while (nextOnTheChains().isPresent()) {
      // A writer wants the position, and not the packets.
    }
  }

  /** Reads a single branch until it is so long, and tells whether it got there. */
  boolean walkTo(long length) {
    while (view.length() < length && nextOnTheChains().isPresent()) {
      // As above.
    }
    return view.length() == length;
  }

  /** Gets to the end of the chains, and past gaps too. */
  void explore() {
    while (nextEntry().isPresent()) {
      // As above.
    }
  }

  private Optional<Entry> nextEntry() {
    Optional<Entry> entry = nextOnTheChains();
    while (entry.isEmpty() && gaps.explore()) {
      entry = nextOnTheChains();
    }
    return entry;
  }

  private Optional<Entry> nextOnTheChains() {
    for (Optional<Address> wanted = tracker.wanted();
        wanted.isPresent();
        wanted = tracker.wanted()) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancelledException("interrupted");
      }
      Optional<Entry> entry = tracker.offer(wanted.get(), transport.fetch(wanted.get()));
      if (entry.isPresent()) {
        return entry;
      }
    }
    return Optional.empty();
  }

  private boolean take(Entry entry) {
    Optional<Packet> packet = entry.packet().filter(this::hasWantedWriter);
    if (packet.isEmpty() || !chosen.test(entry)) {
      return false;
    }
    if (entry.late() && writers != Writers.ANY) {
      late++;
      return false;
    }
    if (packet.get().conflict()) {
      LOG.log(
          Level.WARNING, "two valid messages are at {0}; one was taken", packet.get().address());
    }
    return true;
  }

  private boolean hasWantedWriter(Packet packet) {
    return switch (writers) {
      case MEMBERS, ANY -> true;
      case SIGNED -> packet.signer().isPresent();
      case AUTHOR -> packet.signer().equals(Optional.of(packet.address().author()));
    };
  }
}

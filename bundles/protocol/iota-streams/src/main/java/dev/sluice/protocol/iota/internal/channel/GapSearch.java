package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Findings;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.channel.Probe.Aim;
import dev.sluice.protocol.iota.internal.message.Content.Kind;
import dev.sluice.protocol.iota.internal.message.Messages;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Looks past the point where a tracker has caught up. Addresses do not depend on content, so the
 * messages behind a gap can be found, which tells a gap from the end of a chain.
 */
public final class GapSearch {
  /** The longest gap that is seen. */
  private static final int REACH = 8;

  private static final int MAX_WRITERS = 32;

  /** Chains that stand still are searched again after so many polls. */
  private static final int IDLE_POLLS = 20;

  private final View view;
  private final Messages messages;
  private final Tracker tracker;
  private final Function<Address, Stream<Bytes>> fetch;
  private final Map<Identifier, Position> searched = new HashMap<>();
  private int polls;

  public GapSearch(View view, Tracker tracker, Function<Address, Stream<Bytes>> fetch) {
    this.view = view;
    this.tracker = tracker;
    this.fetch = fetch;
    messages = view.messages;
  }

  /**
   * Searches past the chains that have moved, and tells whether the tracker has more to look at.
   */
  public boolean explore() {
    boolean moved = false;
    for (Identifier chain : List.copyOf(view.trails.keySet())) {
      Position end = view.trail(chain).furthest();
      if (!end.equals(searched.get(chain))) {
        if (view.isMultiBranch()) {
          exploreSequences(chain, end);
        } else {
          tracker.lookForRivals();
          exploreChain(end);
        }
        searched.put(chain, end);
        moved = true;
      }
    }
    if (!moved && ++polls % IDLE_POLLS == 0) {
      searched.clear();
    }
    return moved;
  }

  /** What is wrong, apart from the slots that the marks cover. */
  public Findings findings(Marks irrelevant, long late) {
    UnverifiedSlots unverified = view.unverified;
    Map<Slot, String> flaws = unverified.flaws.isEmpty() ? lostParents() : unverified.flaws;
    return new Findings(
        flaws.entrySet().stream()
            .filter(flaw -> !irrelevant.covers(flaw.getKey()))
            .map(Map.Entry::getValue)
            .distinct()
            .toList(),
        unverified.unreadable(),
        unverified.overtaken + late);
  }

  /** Finds the end of one chain gone, where a message of another is linked to it. */
  private Map<Slot, String> lostParents() {
    var lost = new LinkedHashMap<Slot, String>();
    var seen = new HashSet<Bytes>();
    view.unverified.sealed.values().forEach(message -> seen.add(message.id()));
    view.unverified.sealed.forEach(
        (slot, message) -> {
          var parent = new Address(messages.announcement().channel(), message.link());
          if (seen.add(parent.id()) && view.links.find(parent.id()).isEmpty() && !isTaken(parent)) {
            lost.put(slot, "the message at " + parent + " is missing");
          }
        });
    return lost;
  }

  private void exploreSequences(Identifier writer, Position end) {
    // A Sequence is only a pointer, so a message whose Sequence is lost can still be read.
    view.likelyLinks(writer)
        .forEach(link -> tracker.queue(new Probe(end, writer, link, Aim.GUESS)));
    var way = new ArrayList<>(List.of(end));
    while (way.size() <= REACH) {
      Position last = way.get(way.size() - 1);
      var next =
          new Position(messages.address(writer, last.id(), 1).id(), last.seq() + 1, Bytes.EMPTY);
      if (isTaken(messages.address(writer, next.id(), 1))) {
        for (Position empty : way) {
          view.unverified.flaw(
              new Slot(writer, empty.seq()), messages.address(writer, empty.id(), 1), "is missing");
          // It may have been written a moment ago.
          tracker.watch(writer, empty);
        }
        view.trail(writer).hint(next);
        tracker.watch(writer, next);
        return;
      }
      way.add(next);
    }
  }

  /** Tries any one missing message, a run of one writer's, and a Keyload that needs no parent. */
  private void exploreChain(Position end) {
    var beyond = new LinkedHashSet<Probe>();
    for (Probe first : view.probesAt(end).stream().limit(MAX_WRITERS).toList()) {
      view.probesAt(after(first, Kind.KEYLOAD)).stream().limit(MAX_WRITERS).forEach(beyond::add);
      Probe run = first;
      for (int i = 0; i < REACH; i++) {
        Position next = after(run, Kind.SIGNED);
        run = new Probe(next, first.sender(), next.id(), Aim.GUESS);
        beyond.add(run);
        beyond.add(new Probe(next, messages.author(), view.announce.id(), Aim.GUESS));
      }
    }
    var tried = new HashSet<Address>();
    beyond.stream()
        .sorted(Comparator.comparingLong(probe -> probe.at().seq()))
        .filter(probe -> tried.add(view.addressOf(probe)) && isTaken(view.addressOf(probe)))
        .findFirst()
        .ifPresent(
            found -> {
              view.unverified.flaw(
                  new Slot(messages.author(), end.seq()),
                  "message %d is missing, between %s and %s"
                      .formatted(end.seq(), end.id().hex(), view.addressOf(found).id().hex()));
              tracker.watch(messages.author(), end);
              tracker.queue(found);
            });
  }

  private Position after(Probe probe, Kind kind) {
    return view.after(probe, view.addressOf(probe).id(), kind);
  }

  private boolean isTaken(Address address) {
    return view.isAmong(address, fetch.apply(address));
  }
}

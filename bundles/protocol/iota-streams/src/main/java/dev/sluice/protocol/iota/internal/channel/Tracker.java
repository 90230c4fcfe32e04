package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml.Unwrapped;
import dev.sluice.protocol.iota.internal.channel.Probe.Aim;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Content.Kind;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Follows a channel: it names an address, is given what lies there, and yields verified entries. It
 * works in rounds that look at each open position once, and has caught up after a round that
 * verified nothing, so junk can neither stop it nor keep it busy for ever.
 */
public final class Tracker {
  private static final int MAX_PROBES = 65_536;
  private static final int MAX_WAITING = 16_384;
  private static final int MAX_RUMOURED = 256;

  private final View view;
  private final Messages messages;
  private final Deque<Probe> probes = new ArrayDeque<>();
  private boolean roundNeeded = true;

  public Tracker(View view) {
    this.view = view;
    messages = view.messages;
  }

  /** Where to look next, or nothing if this has caught up. Asking after that starts anew. */
  public Optional<Address> wanted() {
    if (probes.isEmpty()) {
      if (!roundNeeded) {
        roundNeeded = true;
        return Optional.empty();
      }
      roundNeeded = false;
      view.trails.forEach((owner, trail) -> trail.watched().forEach(at -> watch(owner, at)));
    }
    return Optional.of(view.addressOf(probes.element()));
  }

  /** Takes all that is at the {@link #wanted} address. If reading it fails, it is wanted again. */
  public Optional<Entry> offer(Address address, Stream<Bytes> found) {
    Probe probe = probes.element();
    if (probe.aim() == Aim.SEQUENCE) {
      follow(probe, address, found);
      return Optional.empty();
    }
    var candidates = new Candidates();
    found.forEachOrdered(
        bytes ->
            messages
                .tryUnwrap(address, bytes, view.links::state)
                .ifPresentOrElse(candidates::add, candidates::addRubbish));
    probes.remove();
    Optional<Unwrapped<Message>> best =
        candidates.best().filter(one -> isAllowed(probe, one.message(), candidates));
    if (probe.aim() == Aim.LOSER) {
      view.unverified.overtaken += best.isPresent() ? 1 : 0;
    } else if (best.isPresent()) {
      return accept(probe, address, best.get(), candidates.conflict());
    } else if (candidates.unreadable().isPresent()) {
      passOver(probe, address, candidates.unreadable().get());
    } else if (view.isMultiBranch() && candidates.best().isPresent()) {
      hint(probe, address, Kind.TAGGED);
    } else if (candidates.isAllRubbish()) {
      flaw(probe, address, "is damaged");
    } else if (candidates.isEmpty() && probe.aim() == Aim.TARGET) {
      flaw(probe, address, "is missing");
    }
    return Optional.empty();
  }

  /** Looks whether another writer has won a collision with one of the latest messages. */
  public void lookForRivals() {
    for (Probe taken : view.recent) {
      view.probesAt(taken.at()).stream()
          .takeWhile(probe -> !probe.sender().equals(taken.sender()))
          .forEach(probe -> queue(probe.aimed(Aim.RIVAL)));
    }
  }

  /** Looks at an address before all others. */
  void lookAt(Probe probe) {
    probes.addFirst(probe);
  }

  void queue(Probe probe) {
    probes.add(probe);
  }

  void watch(Identifier owner, Position at) {
    if (view.isMultiBranch()) {
      queue(new Probe(at, owner, at.id(), Aim.SEQUENCE));
    } else {
      probes.addAll(view.probesAt(at));
    }
  }

  private void follow(Probe probe, Address address, Stream<Bytes> found) {
    List<Optional<Bytes>> links =
        found.map(bytes -> target(probe, address, bytes)).distinct().toList();
    probes.remove();
    if (!links.isEmpty() && links.stream().allMatch(Optional::isEmpty)) {
      flaw(probe, address, "is damaged");
    }
    links.stream()
        .flatMap(Optional::stream)
        .forEach(link -> lookAt(new Probe(probe.at(), probe.sender(), link, Aim.TARGET)));
  }

  private Optional<Bytes> target(Probe probe, Address address, Bytes sequence) {
    return messages
        .tryUnwrap(address, sequence, link -> Bytes.EMPTY)
        .map(unwrapped -> unwrapped.message().content())
        .flatMap(
            content ->
                content instanceof Content.Sequence pointer && pointer.seq() == probe.at().seq()
                    ? Optional.of(pointer.link())
                    : Optional.empty());
  }

  private boolean isAllowed(Probe probe, Message message, Candidates candidates) {
    Branch under = branchOf(message);
    Kind kind = message.content().kind();
    boolean offTheChain = !view.isMultiBranch() && !probe.link().equals(probe.at().id());
    // Anyone can tag a packet on the open branch, so it must not hide a Keyload that is beside it.
    boolean hidesKeyload =
        kind == Kind.TAGGED
            && under.isOpen()
            && candidates.unreadable().filter(shut -> shut.kind() == Kind.KEYLOAD).isPresent();
    return view.mayWrite(message.sender(), under)
        && !hidesKeyload
        && (kind == Kind.KEYLOAD || !offTheChain);
  }

  private Optional<Entry> accept(
      Probe probe, Address address, Unwrapped<Message> verified, boolean conflict) {
    Message message = verified.message();
    Branch under = branchOf(message);
    Kind kind = message.content().kind();
    Slot slot = slotOf(probe);
    boolean repeated = view.links.isRecent(address.id());
    boolean wasOpen = view.unverified.fill(slot) || !isPassed(probe);
    if (probe.aim() == Aim.RIVAL) {
      giveUpFrom(probe.at());
    } else if (probe.aim() == Aim.TARGET && !repeated && !wasOpen && kind == Kind.SIGNED) {
      view.unverified.flaw(
          new Slot(slot.chain(), Long.MAX_VALUE), address, "is a second one of its number");
    }
    if (!repeated) {
      view.remember(probe, address.id(), message, verified.linkState(), under);
      roundNeeded = true;
    }
    if (kind == Kind.TAGGED && under.isOpen() && !view.roster.latest.isEmpty()) {
      step(probe, view.after(probe, address.id(), kind));
    } else {
      settle(probe, view.after(probe, address.id(), kind));
    }
    if (view.isMultiBranch()) {
      release(address.id(), message);
    }
    if (repeated) {
      return Optional.empty();
    }
    Optional<Identifier> signer =
        kind == Kind.SIGNED ? Optional.of(message.sender()) : Optional.empty();
    Optional<Packet> packet =
        message.content() instanceof Content.Data data
            ? Optional.of(
                new Packet(
                    address, signer, data.payloads().open(), data.payloads().masked(), conflict))
            : Optional.empty();
    return Optional.of(
        new Entry(
            slot, verified.linkState(), under.name(), view.roster.isLate(message, under), packet));
  }

  /** Leaves the half of a single branch that has lost a collision. */
  private void giveUpFrom(Position fork) {
    while (!view.recent.isEmpty() && view.recent.getLast().at().seq() >= fork.seq()) {
      Probe overtaken = view.recent.removeLast();
      view.unverified.overtaken++;
      if (overtaken.sender().equals(messages.self())) {
        view.lost = Optional.of(view.addressOf(overtaken));
      }
    }
  }

  private void settle(Probe probe, Position next) {
    if (view.isMultiBranch()) {
      if (view.trail(probe.sender()).settle(next)) {
        goOn(probe.sender(), next);
      }
      return;
    }
    List<Probe> losers =
        probes.stream()
            .filter(other -> other.aim() == Aim.GUESS && other.at().equals(probe.at()))
            .filter(other -> !other.sender().equals(probe.sender()))
            .map(other -> other.aimed(Aim.LOSER))
            .toList();
    probes.clear();
    probes.addAll(losers);
    view.setEarlierAside();
    view.trails.put(messages.author(), new Trail(next));
    watch(messages.author(), next);
  }

  /** The Author's chain goes first, so that a removal is known before what its member wrote. */
  private void goOn(Identifier sender, Position next) {
    if (view.isMultiBranch() && sender.equals(messages.author())) {
      lookAt(new Probe(next, sender, next.id(), Aim.SEQUENCE));
    } else {
      watch(sender, next);
    }
  }

  /** Takes up the writers that a message brings in, and the messages that waited for it. */
  private void release(Bytes id, Message message) {
    if (message.content() instanceof Content.Keyload keyload) {
      keyload.recipients().forEach(this::takeUp);
    }
    Set<Probe> children = view.waiting.remove(id);
    if (children != null) {
      probes.addAll(children);
    }
  }

  private void takeUp(Identifier writer) {
    if (view.isMultiBranch() && !view.trails.containsKey(writer)) {
      watch(writer, view.trail(writer).verified());
    }
  }

  private void passOver(Probe probe, Address address, Content.Unreadable content) {
    for (Identifier writer : content.listed()) {
      if (view.rumoured.size() < MAX_RUMOURED) {
        view.rumoured.add(writer);
        takeUp(writer);
      }
    }
    if (!content.listed().isEmpty() && (!isPassed(probe) || probe.aim() == Aim.RIVAL)) {
      view.roster.miss(content.branch(), probe.at().seq());
    }
    if (view.isMultiBranch() && view.links.find(probe.link()).isEmpty()) {
      Set<Probe> siblings =
          view.waiting.computeIfAbsent(probe.link(), unused -> new LinkedHashSet<>());
      if (siblings.size() < MAX_WAITING) {
        siblings.add(probe.aimed(Aim.GUESS));
      }
      if (view.waiting.size() > MAX_WAITING) {
        view.waiting.remove(view.waiting.keySet().iterator().next());
      }
    }
    hint(probe, address, content.kind());
  }

  /** Notes a message that stays shut, and goes past it. */
  private void hint(Probe probe, Address address, Kind kind) {
    if (!isPassed(probe)) {
      view.unverified.seal(
          slotOf(probe), new UnverifiedSlots.Sealed(address.id(), probe.link(), kind));
    }
    step(probe, view.after(probe, address.id(), kind));
  }

  private void step(Probe probe, Position next) {
    if (probes.size() < MAX_PROBES && view.trail(probe.sender()).hint(next)) {
      goOn(probe.sender(), next);
    }
  }

  private void flaw(Probe probe, Address address, String what) {
    if (!isPassed(probe)) {
      view.unverified.flaw(slotOf(probe), address, what);
    }
  }

  private boolean isPassed(Probe probe) {
    return probe.at().seq() < view.trail(probe.sender()).verified().seq();
  }

  private Slot slotOf(Probe probe) {
    return view.slot(probe.sender(), probe.at().seq());
  }

  private Branch branchOf(Message message) {
    return view.links.find(message.link()).orElseThrow().branch();
  }
}

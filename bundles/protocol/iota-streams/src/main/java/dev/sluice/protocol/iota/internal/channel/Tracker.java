package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml.Unwrapped;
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
 * Follows a channel: it names an address, is given what lies there, and yields verified packets. It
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
    Probe probe = probes.element();
    return Optional.of(
        messages.address(probe.sender(), probe.link(), probe.sequence() ? 1 : probe.at().seq()));
  }

  /** Takes all that is at the {@link #wanted} address. If reading it fails, it is wanted again. */
  public Optional<Packet> offer(Address address, Stream<Bytes> found) {
    Probe probe = probes.element();
    if (probe.sequence()) {
      follow(probe, address, found);
      return Optional.empty();
    }
    var candidates = new Candidates();
    found.forEachOrdered(
        bytes -> messages.tryUnwrap(address, bytes, view.links::state).ifPresent(candidates::add));
    probes.remove();
    Optional<Unwrapped<Message>> best =
        candidates.best().filter(one -> isAllowed(probe, one.message(), candidates));
    if (best.isPresent()) {
      return accept(probe, address, best.get(), candidates.conflict());
    }
    if (candidates.unreadable().isPresent()) {
      passOver(probe, address, candidates.unreadable().get());
    } else if (view.isMultiBranch() && candidates.best().isPresent()) {
      hint(probe, address, Kind.TAGGED);
    }
    return Optional.empty();
  }

  /** Looks at an address before all others. */
  void lookAt(Probe probe) {
    probes.addFirst(probe);
  }

  private void follow(Probe probe, Address address, Stream<Bytes> found) {
    List<Bytes> links =
        found
            .flatMap(bytes -> messages.tryUnwrap(address, bytes, link -> Bytes.EMPTY).stream())
            .map(unwrapped -> unwrapped.message().content())
            .filter(
                content ->
                    content instanceof Content.Sequence pointer
                        && pointer.seq() == probe.at().seq())
            .map(content -> ((Content.Sequence) content).link())
            .distinct()
            .toList();
    probes.remove();
    links.forEach(link -> lookAt(new Probe(probe.at(), probe.sender(), link, false)));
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

  private Optional<Packet> accept(
      Probe probe, Address address, Unwrapped<Message> verified, boolean conflict) {
    Message message = verified.message();
    Branch under = branchOf(message);
    Kind kind = message.content().kind();
    boolean repeated = view.links.isRecent(address.id());
    if (!repeated) {
      view.remember(address.id(), message, verified.linkState(), under);
      roundNeeded = true;
    }
    if (kind == Kind.TAGGED && under.isOpen() && !view.branch.isOpen()) {
      hint(probe, address, kind);
    } else {
      settle(probe, view.after(probe, address.id(), kind));
    }
    if (view.isMultiBranch()) {
      release(address.id(), message);
    }
    if (repeated || !(message.content() instanceof Content.Data data)) {
      return Optional.empty();
    }
    Optional<Identifier> signer =
        kind == Kind.SIGNED ? Optional.of(message.sender()) : Optional.empty();
    return Optional.of(
        new Packet(address, signer, data.payloads().open(), data.payloads().masked(), conflict));
  }

  private void settle(Probe probe, Position next) {
    if (!view.isMultiBranch()) {
      probes.clear();
      view.trails.put(messages.author(), new Trail(next));
      watch(messages.author(), next);
    } else if (view.trail(probe.sender()).settle(next)) {
      watch(probe.sender(), next);
    }
  }

  /** Takes up the writers that a message brings in, and the messages that waited for it. */
  private void release(Bytes id, Message message) {
    if (message.content() instanceof Content.Keyload keyload) {
      keyload.recipients().stream()
          .filter(writer -> !view.trails.containsKey(writer))
          .forEach(writer -> watch(writer, view.trail(writer).verified()));
    }
    Set<Probe> children = view.waiting.remove(id);
    if (children != null) {
      probes.addAll(children);
    }
  }

  private void passOver(Probe probe, Address address, Content.Unreadable content) {
    if (!view.isMultiBranch()) {
      content.listed().stream()
          .takeWhile(unused -> view.rumoured.size() < MAX_RUMOURED)
          .forEach(view.rumoured::add);
    } else if (view.links.find(probe.link()).isEmpty()) {
      Set<Probe> siblings =
          view.waiting.computeIfAbsent(probe.link(), unused -> new LinkedHashSet<>());
      if (siblings.size() < MAX_WAITING) {
        siblings.add(probe);
      }
      if (view.waiting.size() > MAX_WAITING) {
        view.waiting.remove(view.waiting.keySet().iterator().next());
      }
    }
    hint(probe, address, content.kind());
  }

  private void hint(Probe probe, Address address, Kind kind) {
    Position next = view.after(probe, address.id(), kind);
    if (probes.size() < MAX_PROBES && view.trail(probe.sender()).hint(next)) {
      watch(probe.sender(), next);
    }
  }

  private void watch(Identifier owner, Position at) {
    if (view.isMultiBranch()) {
      probes.add(new Probe(at, owner, at.id(), true));
      return;
    }
    // The Author comes first, so that a Keyload wins over a packet of somebody whom it removes.
    probes.add(new Probe(at, messages.author(), at.id(), false));
    if (!at.id().equals(view.announce.id())) {
      probes.add(new Probe(at, messages.author(), view.announce.id(), false));
    }
    if (view.branching == Branching.SINGLE_BRANCH) {
      boolean verified = at.equals(view.trail(owner).verified());
      Stream.concat(
              view.branch.recipients().stream(), verified ? Stream.empty() : view.rumoured.stream())
          .distinct()
          .filter(writer -> !writer.equals(messages.author()))
          .forEach(writer -> probes.add(new Probe(at, writer, at.id(), false)));
    }
  }

  private Branch branchOf(Message message) {
    return view.links.find(message.link()).orElseThrow().branch();
  }
}

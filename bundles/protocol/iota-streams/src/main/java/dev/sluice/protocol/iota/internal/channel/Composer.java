package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.message.BranchName;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Cutoff;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Wraps a user's next messages, and moves its view past them. The caller has caught up. */
public final class Composer {
  private final View view;
  private final Messages messages;
  private final boolean forgetful;
  private final List<Envelope> outbox = new ArrayList<>();

  /** With {@code forgetful}, the user has no saved state, and so may have written anywhere. */
  public Composer(View view, boolean forgetful) {
    this.view = view;
    this.forgetful = forgetful;
    messages = view.messages;
  }

  /** What to send, in order. */
  public List<Envelope> outbox() {
    return List.copyOf(outbox);
  }

  /** Wraps packets; with {@code unprotected}, even masked data that no Keyload protects. */
  public List<Address> packets(BranchName name, List<Payloads> packets, boolean unprotected) {
    Branch branch = view.branch(name);
    if (!branch.name().equals(name)) {
      throw new StreamException(
          "no Keyload of this branch lists the key "
              + messages.self()
              + "; have the Author accept it there, or rekey the branch");
    }
    if (!view.mayWrite(messages.self(), branch)) {
      throw new StreamException(
          view.branching == Branching.SINGLE_DEPTH
              ? "only the Author writes to a single-depth channel"
              : "no Keyload lists the key "
                  + messages.self()
                  + "; subscribe, and have the Author accept it");
    }
    if (view.roster.missed.containsKey(name) && !messages.self().equals(messages.author())) {
      throw new StreamException(
          "a newer Keyload leaves the key "
              + messages.self()
              + " out, so it may not write; ask the Author to accept it again");
    }
    if (mayBeUsed(own(tip(branch)))) {
      throw new StreamException(
          "a message at this writer's next address is damaged or missing, and writing there could hide that or reuse its keystream; restore it, or have the Author rekey");
    }
    if (branch.isOpen()
        && !unprotected
        && packets.stream().anyMatch(packet -> !packet.masked().isEmpty())) {
      throw new StreamException(
          "the channel has no Keyload yet, so anyone could read masked data; accept a reader or rekey first, or allow unprotected data");
    }
    return packets.stream().map(packet -> append(tip(branch), new Content.Data(packet))).toList();
  }

  /** Wraps a Keyload for the Author and these members. */
  public Address keyload(BranchName name, Collection<Identifier> members) {
    Branch before = view.branch(name);
    List<Identifier> recipients =
        Stream.concat(Stream.of(messages.author()), members.stream()).distinct().toList();
    // Opening a Keyload takes its parent's link state, which a newcomer has only for the Announce.
    boolean allCanFollow =
        before.isOpen() || Set.copyOf(before.recipients()).containsAll(recipients);
    Bytes link = !view.isMultiBranch() && allCanFollow ? tip(before) : view.announce.id();
    // On one chain a removed member has nowhere left to write, but a chain of its own stays open.
    Set<Identifier> staying = Set.copyOf(recipients);
    List<Cutoff> cutoffs =
        before.recipients().stream()
            .filter(member -> view.isMultiBranch() && !staying.contains(member))
            .map(member -> Cutoff.of(member, view.trail(member).verified().seq()))
            .toList();
    Ddml ddml = messages.ddml();
    return append(
        link, new Content.Keyload(name.newNonce(ddml), recipients, ddml.random(32), cutoffs));
  }

  /**
   * Finishes a send that was cut off between a message and its Sequence, and whose state is lost.
   * Otherwise the next message would take the same address and keystream.
   */
  public void adoptOrphans(Function<Address, Stream<Bytes>> fetch) {
    if (!view.isMultiBranch()) {
      return;
    }
    for (Bytes link : view.likelyLinks(messages.self())) {
      Probe own = own(link);
      var tracker = new Tracker(view);
      tracker.lookAt(own);
      Address address = tracker.wanted().orElseThrow();
      tracker.offer(address, fetch.apply(address));
      if (!view.trail(messages.self()).verified().equals(own.at())) {
        pointAt(own);
      }
    }
  }

  /** Anyone can leave rubbish at the next address, so that alone stops only the forgetful. */
  private boolean mayBeUsed(Probe own) {
    Bytes id = view.addressOf(own).id();
    if (view.abandoned.contains(id)) {
      return true;
    }
    if (view.isMultiBranch()) {
      return forgetful && (view.unverified.suspects.contains(id) || view.waiting.containsKey(id));
    }
    boolean goesOn = view.trail(own.sender()).furthest().seq() > own.at().seq();
    return (forgetful || goesOn)
        && view.unverified.flaws.containsKey(view.slot(own.sender(), own.at().seq()));
  }

  private Bytes tip(Branch branch) {
    if (!view.isMultiBranch()) {
      return view.tip();
    }
    Bytes root = branch.root();
    return view.links
        .lastOf(messages.self())
        .filter(last -> last.branch().root().equals(root))
        .map(Link::id)
        .orElse(root);
  }

  private Probe own(Bytes link) {
    return new Probe(
        view.trail(messages.self()).verified(), messages.self(), link, Probe.Aim.GUESS);
  }

  private Address append(Bytes link, Content content) {
    Probe own = own(link);
    if (view.isMultiBranch() && own.at().state().isEmpty()) {
      throw new StreamException(
          "this writer's chain has a gap, so it cannot go on; restore the missing messages");
    }
    Link parent = view.links.find(link).orElseThrow();
    var message = new Message(messages.self(), link, own.at().seq(), content);
    Address address = messages.address(message);
    Ddml.Wrapped wrapped = messages.wrap(address, message, parent.state());
    outbox.add(new Envelope(address, wrapped.bytes()));
    view.remember(own, address.id(), message, wrapped.linkState(), parent.branch());
    view.trail(messages.self())
        .settle(
            view.isMultiBranch() ? pointAt(own) : view.after(own, address.id(), content.kind()));
    if (content instanceof Content.Keyload keyload) {
      keyload.recipients().forEach(view::trail);
    }
    return address;
  }

  private Position pointAt(Probe own) {
    Address address = messages.address(own.sender(), own.at().id(), 1);
    Ddml.Wrapped sequence = view.sequence(own, address);
    outbox.add(new Envelope(address, sequence.bytes()));
    return new Position(address.id(), own.at().seq() + 1, sequence.linkState());
  }
}

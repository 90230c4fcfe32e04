package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.message.Content;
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
  private final List<Envelope> outbox = new ArrayList<>();

  public Composer(View view) {
    this.view = view;
    messages = view.messages;
  }

  /** What to send, in order. */
  public List<Envelope> outbox() {
    return List.copyOf(outbox);
  }

  /** Wraps packets; with {@code unprotected}, even masked data that no Keyload protects. */
  public List<Address> packets(List<Payloads> packets, boolean unprotected) {
    if (!view.mayWrite(messages.self(), view.branch)) {
      throw new StreamException(
          view.branching == Branching.SINGLE_DEPTH
              ? "only the Author writes to a single-depth channel"
              : "no Keyload lists the key "
                  + messages.self()
                  + "; subscribe, and have the Author accept it");
    }
    if (view.branch.isOpen()
        && !unprotected
        && packets.stream().anyMatch(packet -> !packet.masked().isEmpty())) {
      throw new StreamException(
          "the channel has no Keyload yet, so anyone could read masked data; accept a reader or rekey first, or allow unprotected data");
    }
    return packets.stream().map(packet -> append(tip(), new Content.Data(packet))).toList();
  }

  /** Wraps a Keyload for the Author and these members. */
  public Address keyload(Collection<Identifier> members) {
    List<Identifier> recipients =
        Stream.concat(Stream.of(messages.author()), members.stream()).distinct().toList();
    // Opening a Keyload takes its parent's link state, which a newcomer has only for the Announce.
    boolean allCanFollow =
        view.branch.isOpen() || Set.copyOf(view.branch.recipients()).containsAll(recipients);
    Bytes link = !view.isMultiBranch() && allCanFollow ? tip() : view.announce.id();
    Ddml ddml = messages.ddml();
    return append(link, new Content.Keyload(ddml.random(16), recipients, ddml.random(32)));
  }

  /**
   * Finishes a send that was cut off between a message and its Sequence, and whose state is lost.
   * Otherwise the next message would take the same address and keystream.
   */
  public void adoptOrphans(Function<Address, Stream<Bytes>> fetch) {
    if (!view.isMultiBranch() || !view.mayWrite(messages.self(), view.branch)) {
      return;
    }
    for (Bytes link : List.of(tip(), view.announce.id())) {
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

  private Bytes tip() {
    if (!view.isMultiBranch()) {
      return view.trail(messages.self()).verified().id();
    }
    Bytes root = view.branch.root();
    return view.links
        .lastOf(messages.self())
        .filter(last -> last.branch().root().equals(root))
        .map(Link::id)
        .orElse(root);
  }

  private Probe own(Bytes link) {
    return new Probe(view.trail(messages.self()).verified(), messages.self(), link, false);
  }

  private Address append(Bytes link, Content content) {
    Probe own = own(link);
    Link parent = view.links.find(link).orElseThrow();
    var message = new Message(messages.self(), link, own.at().seq(), content);
    Address address = messages.address(message);
    Ddml.Wrapped wrapped = messages.wrap(address, message, parent.state());
    outbox.add(new Envelope(address, wrapped.bytes()));
    view.remember(address.id(), message, wrapped.linkState(), parent.branch());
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

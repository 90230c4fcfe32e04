package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** All that a user knows of a channel. One thread at a time owns it. */
public final class View {
  /** The number of the first message after the Announce. */
  static final long FIRST_SEQ = 2;

  final Messages messages;
  final Branching branching;
  final Link announce;
  final Links links;

  /** One for each writer in a multi-branch channel; otherwise one for all, under the Author. */
  final Map<Identifier, Trail> trails = new LinkedHashMap<>();

  /** Everyone whom a verified Keyload has listed. */
  final Set<Identifier> everListed = new LinkedHashSet<>();

  /**
   * Those whom unverified Keyloads list. They have no rights, and only help to follow the chain.
   */
  final Set<Identifier> rumoured = new LinkedHashSet<>();

  /** Messages that turned up before the one they are linked to, by its id. */
  final Map<Bytes, Set<Probe>> waiting = new LinkedHashMap<>();

  /** That of the latest Keyload that this user could open. */
  Branch branch;

  /** Knows the verified Announce, and nothing else. */
  public View(Messages messages, Ddml.Unwrapped<Message> verified) {
    this.messages = messages;
    branching = ((Content.Announce) verified.message().content()).branching();
    Bytes id = messages.announcement().id();
    branch = new Branch(id, List.of());
    announce = new Link(id, verified.linkState(), messages.author(), branch);
    links = new Links(announce);
    trails.put(messages.author(), start(messages.author()));
  }

  /** The recipients of the latest Keyload, without the Author. */
  public List<Identifier> members() {
    return branch.recipients().stream().filter(id -> !id.equals(messages.author())).toList();
  }

  public boolean isFormerMember(Identifier identifier) {
    return everListed.contains(identifier) && !branch.recipients().contains(identifier);
  }

  /** Whether the Author seems to have gone on without this user. Anyone can make it seem so. */
  public boolean seemsLeftOut() {
    return !isMultiBranch()
        && !messages.self().equals(messages.author())
        && trail(messages.author()).watched().size() > 1;
  }

  /** The link state of a message, or empty bytes if it is unknown. */
  public Bytes linkState(Bytes id) {
    return links.state(id);
  }

  boolean isMultiBranch() {
    return branching == Branching.MULTI_BRANCH;
  }

  Trail trail(Identifier sender) {
    return trails.computeIfAbsent(isMultiBranch() ? sender : messages.author(), this::start);
  }

  boolean mayWrite(Identifier sender, Branch under) {
    return sender.equals(messages.author())
        || (branching != Branching.SINGLE_DEPTH && under.recipients().contains(sender));
  }

  /** Keeps a verified message. */
  void remember(Bytes id, Message message, Bytes state, Branch parent) {
    Branch under = parent;
    if (message.content() instanceof Content.Keyload keyload) {
      under = new Branch(id, keyload.recipients());
      everListed.addAll(keyload.recipients());
      if (message.seq() >= trail(message.sender()).verified().seq()) {
        branch = under;
      }
    }
    links.add(new Link(id, state, message.sender(), under));
  }

  /** The position after the message that a probe has found. */
  Position after(Probe probe, Bytes id, Content.Kind kind) {
    long next = probe.at().seq() + 1;
    if (!isMultiBranch()) {
      boolean stays = branching == Branching.SINGLE_DEPTH && kind != Content.Kind.KEYLOAD;
      return new Position(stays ? probe.link() : id, next, Bytes.EMPTY);
    }
    Address sequence = messages.address(probe.sender(), probe.at().id(), 1);
    return new Position(
        sequence.id(),
        next,
        probe.at().state().isEmpty() ? Bytes.EMPTY : sequence(probe, sequence).linkState());
  }

  /** Wraps the Sequence that points at one of the user's own messages. */
  Ddml.Wrapped sequence(Probe own, Address address) {
    var content = new Content.Sequence(own.at().seq(), own.link());
    return messages.wrap(
        address, new Message(own.sender(), own.at().id(), 1, content), own.at().state());
  }

  private Trail start(Identifier sender) {
    boolean own = isMultiBranch() && sender.equals(messages.self());
    return new Trail(new Position(announce.id(), FIRST_SEQ, own ? announce.state() : Bytes.EMPTY));
  }
}

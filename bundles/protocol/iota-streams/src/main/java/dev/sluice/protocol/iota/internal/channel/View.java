package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.channel.Probe.Aim;
import dev.sluice.protocol.iota.internal.message.BranchName;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All that a user knows of a channel. One thread at a time owns it. */
public final class View {
  /** The number of the first message after the Announce. */
  static final long FIRST_SEQ = 2;

  static final int MAX_RECENT = 16;

  final Messages messages;
  final Branching branching;
  final Link announce;
  final Links links;
  private final Ddml.Unwrapped<Message> verified;

  /** One for each writer in a multi-branch channel; otherwise one for all, under the Author. */
  final Map<Identifier, Trail> trails = new LinkedHashMap<>();

  final Roster roster = new Roster();
  final UnverifiedSlots unverified = new UnverifiedSlots();

  /** The latest messages of a single branch since its Keyload, which a rival may still overtake. */
  final Deque<Probe> recent = new ArrayDeque<>();

  /** Those of a stream under way that came before {@link #recent}. Its end checks them again. */
  private final Deque<Probe> earlier = new ArrayDeque<>();

  private boolean streamUnderWay;

  /**
   * Those whom unverified Keyloads list. They have no rights, and only help to follow the chain.
   */
  final Set<Identifier> rumoured = new LinkedHashSet<>();

  /** Messages that turned up before the one they are linked to, by its id. */
  final Map<Bytes, Set<Probe>> waiting = new LinkedHashMap<>();

  /** The ids of own messages that were given up. The store may have seen their keystreams. */
  final Set<Bytes> abandoned = new LinkedHashSet<>();

  /** The first own message that a rival has overtaken, until the user is told. */
  Optional<Address> lost = Optional.empty();

  /** Knows the verified Announce, and nothing else. */
  public View(Messages messages, Ddml.Unwrapped<Message> verified) {
    this.messages = messages;
    this.verified = verified;
    branching = ((Content.Announce) verified.message().content()).branching();
    Bytes id = messages.announcement().id();
    announce =
        new Link(
            id,
            verified.linkState(),
            messages.author(),
            new Branch(id, List.of(), BranchName.MAIN, 0));
    links = new Links(announce);
    trails.put(messages.author(), start(messages.author()));
  }

  /** The same user's view before it has read anything. */
  public View blank() {
    return new View(messages, verified);
  }

  public boolean isSingleBranch() {
    return branching == Branching.SINGLE_BRANCH;
  }

  /** How many verified messages the Author's chain has, which in a single branch is everyone's. */
  public long length() {
    return trail(messages.author()).verified().seq() - FIRST_SEQ;
  }

  /** The id of the last of those messages. */
  public Bytes tip() {
    return trail(messages.author()).verified().id();
  }

  public boolean knows(Bytes id) {
    return links.find(id).isPresent();
  }

  /** The recipients of a branch's latest Keyload, without the Author. */
  public List<Identifier> members(BranchName name) {
    return branch(name).recipients().stream().filter(id -> !id.equals(messages.author())).toList();
  }

  public List<BranchName> branchesOf(Identifier member) {
    return roster.branchesOf(member);
  }

  public boolean isFormerMember(Identifier identifier) {
    return roster.isFormerMember(identifier);
  }

  /** How far this user has seen each chain go. */
  public Marks marks() {
    return Marks.before(
        trails.entrySet().stream()
            .map(trail -> new Slot(trail.getKey(), trail.getValue().furthest().seq())));
  }

  public Slot slot(Identifier sender, long seq) {
    return new Slot(isMultiBranch() ? sender : messages.author(), seq);
  }

  /** Gives up own messages that an earlier view of this user had moved past. */
  public void abandon(List<Envelope> unsent, View earlierView) {
    abandoned.addAll(earlierView.abandoned);
    unsent.forEach(envelope -> abandoned.add(envelope.address().id()));
  }

  /** Gives the first own message that has lost a collision, once. */
  public Optional<Address> takeLost() {
    Optional<Address> first = lost;
    lost = Optional.empty();
    return first;
  }

  /** Stops looking for rivals of all but the latest messages, so that writes stay cheap. */
  public void setEarlierAside() {
    while (recent.size() > MAX_RECENT) {
      Probe oldest = recent.remove();
      if (streamUnderWay) {
        earlier.add(oldest);
      }
    }
  }

  /** Keeps what is set aside from now on, whoever wrote it, until {@link #forgetEarlier}. */
  public void keepEarlier() {
    streamUnderWay = true;
  }

  /** Has the next write look for rivals of the messages that were set aside, too. */
  public void recallEarlier() {
    while (!earlier.isEmpty()) {
      recent.addFirst(earlier.removeLast());
    }
  }

  public void forgetEarlier() {
    streamUnderWay = false;
    earlier.clear();
  }

  /** The messages that readers need in order to get to an outbox, or to what is written next. */
  public List<Address> footing(List<Envelope> outbox) {
    Set<Bytes> unsent = outbox.stream().map(one -> one.address().id()).collect(Collectors.toSet());
    Predicate<Link> sent = link -> !unsent.contains(link.id());
    Predicate<Link> onOwnChain = link -> !isMultiBranch() || link.sender().equals(messages.self());
    return Stream.concat(
            links.newest(sent.and(onOwnChain)).map(Link::id),
            roster.latest.values().stream().map(Branch::root).filter(id -> !unsent.contains(id)))
        .distinct()
        .map(id -> new Address(messages.announcement().channel(), id))
        .toList();
  }

  /** Whether any of what was found at an address is more than rubbish. */
  public boolean isAmong(Address address, Stream<Bytes> found) {
    return found.anyMatch(bytes -> messages.tryUnwrap(address, bytes, links::state).isPresent());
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

  /** That of the latest Keyload that this user could open, or else the Announce's. */
  Branch branch(BranchName name) {
    return roster.latest.getOrDefault(name, announce.branch());
  }

  Address addressOf(Probe probe) {
    return messages.address(
        probe.sender(), probe.link(), probe.aim() == Aim.SEQUENCE ? 1 : probe.at().seq());
  }

  /** What Sluice may link a writer's next message to, in a multi-branch channel. */
  List<Bytes> likelyLinks(Identifier writer) {
    return Stream.of(
            links.lastOf(writer).map(Link::id).stream(),
            roster.latest.values().stream()
                .filter(branch -> mayWrite(writer, branch))
                .map(Branch::root),
            Stream.of(announce.id()).filter(unused -> writer.equals(messages.author())))
        .flatMap(ids -> ids)
        .distinct()
        .toList();
  }

  /**
   * Where the one chain may go on, the winner of a collision first. That is the Author, so that a
   * Keyload wins over a packet of somebody whom it removes.
   */
  List<Probe> probesAt(Position at) {
    var probes = new LinkedHashSet<Probe>();
    probes.add(new Probe(at, messages.author(), at.id(), Aim.GUESS));
    probes.add(new Probe(at, messages.author(), announce.id(), Aim.GUESS));
    if (isSingleBranch()) {
      boolean ahead = at.seq() > trail(messages.author()).verified().seq();
      Stream.concat(
              branch(BranchName.MAIN).recipients().stream(),
              ahead ? rumoured.stream() : Stream.empty())
          .forEach(writer -> probes.add(new Probe(at, writer, at.id(), Aim.GUESS)));
    }
    return List.copyOf(probes);
  }

  boolean mayWrite(Identifier sender, Branch under) {
    return sender.equals(messages.author())
        || (branching != Branching.SINGLE_DEPTH && under.recipients().contains(sender));
  }

  /** Keeps a verified message. */
  void remember(Probe probe, Bytes id, Message message, Bytes state, Branch parent) {
    Branch under = parent;
    if (slot(message.sender(), message.seq()).chain().equals(messages.author())) {
      roster.confirm(message.seq());
    }
    if (message.content() instanceof Content.Keyload keyload) {
      BranchName name = isMultiBranch() ? BranchName.in(keyload.nonce()) : BranchName.MAIN;
      under = new Branch(id, keyload.recipients(), name, message.seq());
      roster.open(under, keyload.cutoffs());
      recent.clear();
      earlier.clear();
    } else if (isSingleBranch()) {
      recent.add(probe);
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

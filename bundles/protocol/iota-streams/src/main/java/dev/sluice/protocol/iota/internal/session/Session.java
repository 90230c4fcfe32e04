package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.file.Durable;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Audit;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Participant;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Writers;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.internal.channel.Composer;
import dev.sluice.protocol.iota.internal.channel.Head;
import dev.sluice.protocol.iota.internal.channel.Marks;
import dev.sluice.protocol.iota.internal.channel.Slot;
import dev.sluice.protocol.iota.internal.channel.Snapshot;
import dev.sluice.protocol.iota.internal.channel.View;
import dev.sluice.protocol.iota.internal.message.BranchName;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.message.PreSharedKey;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * One user in one channel. A packet has no nonce, so its keystream is safe only if no address is
 * ever written twice: each write saves the new position and the wrapped bytes before it sends them.
 */
public abstract class Session implements Participant {

  final Seat seat;
  final Messages messages;
  final Ddml.Unwrapped<Message> announce;
  private View view;
  private Unconfirmed unconfirmed = Unconfirmed.NONE;
  private Optional<Bytes> saved = Optional.empty();
  private boolean fresh = true;
  private boolean hasWritten;
  private boolean unprotected;
  private Optional<BranchName> branch = Optional.empty();

  Session(Seat seat, Address announcement) {
    this.seat = seat;
    messages = seat.messages(announcement.channel());
    if (!messages.announcement().equals(announcement)) {
      throw new ConfigurationException(
          announcement + " is not an Announce; this channel's is " + messages.announcement());
    }
    announce =
        seat.announce(messages)
            .orElseThrow(
                () ->
                    new StreamException(
                        seat.transport() + " holds no valid Announce at " + announcement));
    view = new View(messages, announce);
  }

  @Override
  public Address announcement() {
    return messages.announcement();
  }

  @Override
  public Branching branching() {
    return ((Content.Announce) announce.message().content()).branching();
  }

  @Override
  public Identifier identifier() {
    return messages.self();
  }

  @Override
  public synchronized Identifier hold(Seed preSharedKey) {
    var key = PreSharedKey.of(messages.ddml(), preSharedKey);
    messages.hold(key);
    return key.id();
  }

  @Override
  public synchronized void allowUnprotected() {
    unprotected = true;
  }

  @Override
  public synchronized void useBranch(String name) {
    if (branching() != Branching.MULTI_BRANCH) {
      throw new ConfigurationException("only a multi-branch channel has branches");
    }
    branch = Optional.of(BranchName.of(messages.ddml(), name));
  }

  @Override
  public synchronized List<Address> publish(List<Payloads> packets) {
    view.recallEarlier();
    try {
      return write((current, composer) -> composer.packets(ownBranch(), packets, unprotected));
    } finally {
      view.forgetEarlier();
    }
  }

  /** Publishes packets whose collisions the next {@link #publish} finds, however far back. */
  public List<Address> publishWithinStream(List<Payloads> packets) {
    return write(
        (current, composer) -> {
          current.keepEarlier();
          return composer.packets(ownBranch(), packets, unprotected);
        });
  }

  /** Publishes a stream's first packet in the same way, and tells how far the channel went. */
  public Marks publishMarked(Payloads packet) {
    return write(
        (current, composer) -> {
          current.keepEarlier();
          composer.packets(ownBranch(), List.of(packet), unprotected);
          return current.marks();
        });
  }

  @Override
  public Cursor read(Writers writers) {
    return cursor(newView(), writers, Marks.NONE);
  }

  @Override
  public Cursor resume(Bytes bookmark, Writers writers) {
    View resumed = newView();
    restore(resumed, bookmark, "the bookmark");
    return cursor(resumed, writers, Marks.NONE);
  }

  @Override
  public PacketReader readFrom(String start, Writers writers) {
    View blank = newView();
    Marks skipped =
        Head.parse(start)
            .map(Head::marks)
            .orElseGet(() -> Marks.before(Stream.of(slotOf(blank, start.strip()))));
    PacketReader reader = cursor(blank, writers, skipped);
    Optional<Head> head = Head.parse(start);
    return head.isEmpty() ? reader : new ReaderFromHead(reader, audit(head).findings().damage());
  }

  @Override
  public Audit verify() {
    return audit(Optional.empty());
  }

  @Override
  public Audit verify(String head) {
    return audit(
        Optional.of(
            Head.parse(head)
                .orElseThrow(
                    () ->
                        new ConfigurationException("that is not a head as \"verify\" prints it"))));
  }

  /** The branch that the user chose, if any. */
  synchronized Optional<BranchName> branch() {
    return branch;
  }

  BranchName ownBranch() {
    return branch().orElse(BranchName.MAIN);
  }

  /** Catches up, lets {@code work} look and compose, saves and sends, all in this user's turn. */
  synchronized <T> T write(BiFunction<View, Composer, T> work) {
    Optional<Path> file = seat.stateFile(messages);
    try (Turn turn =
            file.isEmpty()
                ? Turn.NONE
                : FileTurn.take(
                    seat.state().orElseThrow(), String.valueOf(file.get().getFileName()));
        Turn amongWriters = turnAmongWriters()) {
      if (file.isPresent()) {
        reload(file.get());
      }
      requireFooting();
      view = unconfirmed.settle(view, seat);
      unconfirmed = Unconfirmed.NONE;
      catchUp(file);
      if (fresh) {
        var orphans = new Composer(view, false);
        orphans.adoptOrphans(seat.transport()::fetch);
        send(orphans.outbox(), file);
        new Cursor(view, seat.transport()).explore();
        fresh = false;
      }
      var composer = new Composer(view, saved.isEmpty() && !hasWritten);
      T result;
      try {
        result = work.apply(view, composer);
      } finally {
        // The view has moved past whatever was composed before a failure.
        send(composer.outbox(), file);
      }
      if (branching() == Branching.SINGLE_BRANCH && !identifier().equals(messages.author())) {
        catchUp(file);
      }
      view.setEarlierAside();
      return result;
    } catch (IOException e) {
      throw StreamException.in("cannot keep the state in " + file.orElseThrow(), e);
    } catch (DdmlException e) {
      throw new StreamException(StreamException.describe(e), e);
    }
  }

  private Turn turnAmongWriters() {
    return branching() == Branching.SINGLE_BRANCH && seat.transport() instanceof Arbiter arbiter
        ? arbiter.turnAmongWriters(announcement().channel(), identifier())
        : Turn.NONE;
  }

  /** What is written behind a gap can never be read, and what is written into it reuses a key. */
  private void requireFooting() {
    for (Address needed : view.footing(unconfirmed.envelopes())) {
      if (!view.isAmong(needed, seat.transport().fetch(needed))) {
        throw new StreamException(
            "%s has lost the message at %s, so nobody could read what follows; restore a newer copy of it, or create another channel"
                .formatted(seat.transport(), needed));
      }
    }
  }

  private void catchUp(Optional<Path> file) throws IOException {
    new Cursor(view, seat.transport()).catchUp();
    Optional<Address> lost = view.takeLost();
    if (lost.isPresent()) {
      if (file.isPresent()) {
        save(List.of(), file.get());
      }
      throw new StreamException(
          "another writer collided with this one, so readers will not get its packets from %s on, which may include those of earlier writes that succeeded; it has rejoined the chain, so send them again"
              .formatted(lost.get().id().hex()));
    }
  }

  private Cursor cursor(View start, Writers writers, Marks skipped) {
    Optional<BranchName> only = branch();
    return new Cursor(
        start,
        seat.transport(),
        writers,
        entry -> !skipped.covers(entry.slot()) && only.map(entry.branch()::equals).orElse(true));
  }

  private Audit audit(Optional<Head> earlier) {
    return read(Writers.MEMBERS).audit(seat.messages(announcement().channel()), earlier);
  }

  private synchronized Slot slotOf(View blank, String packet) {
    if (!packet.matches("(?i)(" + announcement().channel().hex() + ":)?\\p{XDigit}{24}")) {
      throw new ConfigurationException(
          "start from a head, or from the address or id of a packet of this channel");
    }
    var address =
        new Address(
            announcement().channel(), Bytes.fromHex(packet.substring(packet.length() - 24)));
    return seat.open(messages, address, link -> Bytes.EMPTY)
        .map(found -> blank.slot(found.message().sender(), found.message().seq()))
        .findFirst()
        .orElseThrow(
            () -> new StreamException(seat.transport() + " holds no message at " + address));
  }

  /** Another process with the same seed may have written meanwhile. */
  private void reload(Path file) throws IOException {
    Optional<Bytes> found = Durable.read(file).map(Bytes::of);
    if (found.isPresent() && !found.equals(saved)) {
      View loaded = view.blank();
      unconfirmed = new Unconfirmed(restore(loaded, found.get(), "the state " + file));
      view = loaded;
      saved = found;
    }
  }

  private void send(List<Envelope> outbox, Optional<Path> file) throws IOException {
    if (outbox.isEmpty()) {
      return;
    }
    if (file.isPresent()) {
      save(outbox, file.get());
    }
    unconfirmed = new Unconfirmed(outbox);
    hasWritten = true;
    outbox.forEach(envelope -> seat.transport().send(envelope.address(), envelope.bytes()));
    unconfirmed = Unconfirmed.NONE;
  }

  private void save(List<Envelope> outbox, Path file) throws IOException {
    try {
      Bytes snapshot = Snapshot.save(view, outbox);
      Durable.replace(file, snapshot.asBuffer());
      saved = Optional.of(snapshot);
    } catch (IOException e) {
      // The view has moved past messages that will never be sent.
      view = view.blank();
      saved = Optional.empty();
      throw e;
    }
  }

  /** A view with a {@link Messages} of its own, so that it may live on another thread. */
  private synchronized View newView() {
    Messages own = seat.messages(announcement().channel());
    messages.held().forEach(own::hold);
    return new View(own, announce);
  }

  private static List<Envelope> restore(View view, Bytes saved, String what) {
    try {
      return Snapshot.restore(view, saved);
    } catch (StreamException e) {
      throw StreamException.in("cannot use " + what, e);
    }
  }
}

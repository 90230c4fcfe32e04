package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Address;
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
import dev.sluice.protocol.iota.internal.channel.Snapshot;
import dev.sluice.protocol.iota.internal.channel.View;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.message.PreSharedKey;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * One user in one channel. A packet has no nonce, so its keystream is safe only if no address is
 * ever written twice: each write saves the new position and the wrapped bytes before it sends them.
 */
abstract class Session implements Participant {
  private static final Logger LOG = System.getLogger(Session.class.getName());

  final Seat seat;
  final Messages messages;
  final Ddml.Unwrapped<Message> announce;
  private View view;
  private List<Envelope> unconfirmed = List.of();
  private Optional<Bytes> saved = Optional.empty();
  private boolean fresh = true;
  private boolean unprotected;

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
  public List<Address> publish(List<Payloads> packets) {
    return write(
        (current, composer) -> {
          if (current.seemsLeftOut()) {
            LOG.log(
                Level.WARNING,
                "a newer Keyload seems to leave this key out, so nobody may read what it writes");
          }
          return composer.packets(packets, unprotected);
        });
  }

  @Override
  public PacketReader read(Writers writers) {
    return new Cursor(newView(), seat.transport(), writers);
  }

  @Override
  public PacketReader resume(Bytes bookmark, Writers writers) {
    View resumed = newView();
    restore(resumed, bookmark, "the bookmark");
    return new Cursor(resumed, seat.transport(), writers);
  }

  /** Catches up, lets {@code work} look and compose, saves and sends, all in this user's turn. */
  synchronized <T> T write(BiFunction<View, Composer, T> work) {
    Optional<Path> file = seat.stateFile(messages);
    try (Turn turn =
        file.isEmpty()
            ? null
            : Turn.take(seat.state().orElseThrow(), String.valueOf(file.get().getFileName()))) {
      if (file.isPresent()) {
        reload(file.get());
      }
      unconfirmed.forEach(seat::sendOnce);
      unconfirmed = List.of();
      new Cursor(view, seat.transport(), Writers.MEMBERS).catchUp();
      if (fresh) {
        var orphans = new Composer(view);
        orphans.adoptOrphans(seat.transport()::fetch);
        send(orphans.outbox(), file);
        fresh = false;
      }
      var composer = new Composer(view);
      T result = work.apply(view, composer);
      send(composer.outbox(), file);
      return result;
    } catch (IOException e) {
      throw StreamException.in("cannot keep the state in " + file.orElseThrow(), e);
    } catch (DdmlException e) {
      throw new StreamException(StreamException.describe(e), e);
    }
  }

  /** Another process with the same seed may have written meanwhile. */
  private void reload(Path file) throws IOException {
    Optional<Bytes> found = Durable.read(file);
    if (found.isPresent() && !found.equals(saved)) {
      var loaded = new View(messages, announce);
      unconfirmed = restore(loaded, found.get(), "the state " + file);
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
    unconfirmed = outbox;
    outbox.forEach(envelope -> seat.transport().send(envelope.address(), envelope.bytes()));
    unconfirmed = List.of();
  }

  private void save(List<Envelope> outbox, Path file) throws IOException {
    try {
      Bytes snapshot = Snapshot.save(view, outbox);
      Durable.replace(file, snapshot);
      saved = Optional.of(snapshot);
    } catch (IOException e) {
      // The view has moved past messages that will never be sent.
      view = new View(messages, announce);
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

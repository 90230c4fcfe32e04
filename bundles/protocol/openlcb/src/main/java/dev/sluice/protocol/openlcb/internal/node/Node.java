package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Assembler;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One node: frames go in, frames come out. */
public final class Node {
  /** Says who takes an unannounced stream. The content UID is 0 if the stream has none. */
  @FunctionalInterface
  public interface Reception {
    Optional<Sink> claim(long content);
  }

  final Settings settings;
  final Scheduler clock;
  final Link link;
  final Replies replies = new Replies();
  final Directory directory;
  final Datagrams datagrams;
  final Streams streams;
  final Commits commits = new Commits(this);
  private final MemoryServer server;
  private final Assembler assembler;
  private final Client client;
  private final PeerQueues inquiries;
  private final CompletableFuture<Void> duplicate = new CompletableFuture<>();

  /** A node that calls its memory spaces through {@code storage}, which keeps their order. */
  public Node(
      Settings settings,
      Scheduler clock,
      Executor storage,
      Consumer<Frame> out,
      Reception reception) {
    this.settings = settings;
    this.clock = clock;
    inquiries = new PeerQueues(clock);
    link = new Link(settings.id(), clock, out);
    directory = new Directory(this);
    datagrams = new Datagrams(this);
    streams = new Streams(this, reception);
    server = new MemoryServer(this, storage);
    client = new Client(this);
    assembler = new Assembler(this::dispatch, datagrams::broken);
  }

  public Client client() {
    return client;
  }

  /** Completes if another node turns out to have our ID. */
  public CompletableFuture<Void> duplicate() {
    return duplicate;
  }

  /** Joins the network, or joins it anew. */
  public CompletableFuture<Void> login() {
    link.login();
    abandon("the connection was lost");
    directory.clear();
    return link.ready();
  }

  public void logout() {
    streams.terminateAll(new StreamException("our node stopped"));
    link.logout();
    abandon("our node stopped");
  }

  public void receive(Frame frame) {
    int peer = frame.source();
    long named = Bytes.number(frame.data(), 0, 6);
    if (peer == link.alias()) {
      if (link.collide(frame)) {
        abandon("another node used our alias");
      }
    } else if (peer == 0) {
      return;
    } else if (frame.isControl(Frame.MAP_DEFINITION)) {
      learn(named, peer);
    } else if (frame.isControl(Frame.MAP_RESET)) {
      directory.forget(peer);
      lose(peer, "the node left the network");
    } else if (link.ready().isDone()) {
      if (frame.isControl(Frame.MAP_ENQUIRY) && meansUs(named)) {
        link.control(Frame.MAP_DEFINITION, link.idBytes());
      } else if (frame.mti() != 0
          && (!Mti.isAddressed(frame.mti()) || frame.destination() == link.alias())) {
        assembler.accept(frame);
      }
    }
  }

  /** Tells the network that we have restarted, which ends all streams with us. */
  void reinitialize() {
    link.send(Mti.INITIALIZED, 0, link.idBytes());
    streams.drop(peer -> true, new StreamException("our node restarted"));
  }

  /** Sends a request and waits for its reply, or for its rejection. */
  CompletableFuture<Message> ask(int peer, int mti, byte[] request, Predicate<Message> isReply) {
    CompletableFuture<Message> reply =
        replies.expect(peer, message -> message.ends(mti) || isReply.test(message));
    link.send(mti, peer, request);
    return answer(reply)
        .thenApply(
            message -> {
              if (message.ends(mti)) {
                throw new Refusal("the node rejected the request", message.u16(0));
              }
              return message;
            });
  }

  /** Asks one at a time, so that the answer also shows that all we sent before has arrived. */
  CompletableFuture<Integer> protocols(int peer) {
    return inquiries
        .take(
            peer,
            () ->
                ask(
                    peer,
                    Mti.PROTOCOL_INQUIRY,
                    Bytes.of(),
                    reply -> reply.mti() == Mti.PROTOCOL_REPLY))
        .thenApply(reply -> (int) reply.number(0, 3));
  }

  private <T> CompletableFuture<T> answer(CompletableFuture<T> reply) {
    return clock.within(settings.timeout(), "the node did not answer", reply);
  }

  private void dispatch(Message message) {
    int peer = message.source();
    streams.heard(peer);
    switch (message.mti()) {
      case Mti.INITIALIZED -> {
        lose(peer, "the node restarted");
        learn(message.number(0, 6), peer);
      }
      case Mti.VERIFIED -> learn(message.number(0, 6), peer);
      case Mti.VERIFY, Mti.VERIFY_GLOBAL -> {
        if (message.mti() == Mti.VERIFY || meansUs(message.number(0, 6))) {
          link.send(Mti.VERIFIED, 0, link.idBytes());
        }
      }
      case Mti.PROTOCOL_INQUIRY ->
          commits.answer(
              peer,
              () ->
                  link.send(
                      Mti.PROTOCOL_REPLY, peer, Bytes.field(server.protocols(), 3), new byte[3]));
      case Mti.SNIP_REQUEST -> link.send(Mti.SNIP_REPLY, peer, Snip.encode(settings.name()));
      case Mti.DATAGRAM -> server.accept(message);
      case Mti.STREAM_INITIATE,
          Mti.STREAM_DATA,
          Mti.STREAM_PROCEED,
          Mti.STREAM_COMPLETE,
          Mti.REJECTED,
          Mti.TERMINATE ->
          streams.accept(message);
      case Mti.PROTOCOL_REPLY,
          Mti.SNIP_REPLY,
          Mti.DATAGRAM_OK,
          Mti.DATAGRAM_REJECTED,
          Mti.STREAM_REPLY -> {}
      default -> {
        if (Mti.isAddressed(message.mti())) {
          link.send(
              Mti.REJECTED,
              peer,
              Bytes.field(Refusal.UNKNOWN_MTI, 2),
              Bytes.field(message.mti(), 2));
        }
      }
    }
    replies.offer(message);
  }

  private boolean meansUs(long id) {
    return id == 0 || id == settings.id().value();
  }

  private void learn(long id, int alias) {
    if (id == settings.id().value()) {
      duplicate.complete(null);
    } else if (id != 0) {
      directory.learn(new NodeId(id), alias).forEach(stale -> lose(stale, "the node restarted"));
    }
  }

  private void lose(int alias, String why) {
    fail(peer -> peer == alias, why);
  }

  private void abandon(String why) {
    fail(peer -> true, why);
  }

  private void fail(Predicate<Integer> peers, String why) {
    var reason = new OutageException(why, null);
    streams.drop(peers, reason);
    replies.fail(peers, reason);
  }
}

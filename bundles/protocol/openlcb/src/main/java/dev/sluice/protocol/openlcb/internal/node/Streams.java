package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All of a node's streams: their IDs, their opening (7.1, 7.2) and their termination (7.4). */
final class Streams {
  /** The reserved stream ID, which stands for none. */
  static final int NO_ID = 0xFF;

  static final int ACCEPT = 0x8000;

  /** How often an idle stream sends a keep-alive or asks whether its peer is still there. */
  static final Duration PULSE = Duration.ofSeconds(3);

  private static final int MOST_INBOUND = 128;

  final List<ReceivedStream> inbound = new CopyOnWriteArrayList<>();
  final List<SentStream> outbound = new CopyOnWriteArrayList<>();

  /** IDs go round, so that a late frame of a closed stream does not land in the next. */
  int nextSid;

  int nextDid;
  private final Node node;
  private final Node.Reception reception;

  Streams(Node node, Node.Reception reception) {
    this.node = node;
    this.reception = reception;
  }

  /** Reserves a SID for a stream that is yet to be initiated. */
  SentStream prepare(int peer, ByteStream data) {
    int sid = free(nextSid, id -> outbound.stream().anyMatch(s -> s.peer == peer && s.sid == id));
    nextSid = sid + 1;
    var stream = new SentStream(node, peer, sid, data);
    outbound.add(stream);
    return stream;
  }

  /** Reserves a DID for a stream that comes under {@code sid}, or else proposes that DID. */
  ReceivedStream expect(int peer, int sid, Metadata metadata) {
    if (inbound.size() >= MOST_INBOUND) {
      throw new Refusal("too many streams", Refusal.BUSY);
    }
    int did = free(nextDid, id -> inbound.stream().anyMatch(s -> s.peer == peer && s.did == id));
    nextDid = did + 1;
    var stream = new ReceivedStream(node, peer, sid, did, metadata);
    inbound.add(stream);
    return stream;
  }

  void heard(int peer) {
    inbound.stream().filter(s -> s.peer == peer).forEach(s -> s.silence = Duration.ZERO);
    outbound.stream().filter(s -> s.peer == peer).forEach(s -> s.silence = Duration.ZERO);
  }

  void accept(Message message) {
    int peer = message.source();
    int first = message.u8(0);
    switch (message.mti()) {
      case Mti.STREAM_INITIATE -> initiate(message);
      case Mti.STREAM_DATA ->
          open(peer).filter(s -> s.did == first).forEach(s -> s.data(message.data()));
      case Mti.STREAM_COMPLETE ->
          open(peer)
              .filter(s -> s.sid == first && s.did == message.u8(1))
              .forEach(s -> s.complete(message));
      case Mti.STREAM_PROCEED ->
          outbound.stream()
              .filter(s -> s.peer == peer && s.sid == first)
              .forEach(SentStream::proceed);
      default -> terminated(message);
    }
  }

  /** Ends all streams from a peer, since Terminate Due To Error cannot name just one. */
  void terminateInbound(int peer, Throwable reason) {
    terminate(peer, Mti.STREAM_DATA);
    open(peer).forEach(s -> s.fail(reason));
  }

  /** Ends all streams to a peer, for the same reason. */
  void terminateOutbound(int peer, Throwable reason) {
    terminate(peer, Mti.STREAM_PROCEED);
    outbound.stream().filter(s -> s.peer == peer).forEach(s -> s.fail(reason));
  }

  void terminateAll(Throwable reason) {
    inbound.forEach(s -> s.abort(reason));
    outbound.forEach(s -> s.abort(reason));
  }

  /** Ends streams whose peers cannot be told. */
  void drop(Predicate<Integer> peers, Throwable reason) {
    inbound.stream().filter(s -> peers.test(s.peer)).forEach(s -> s.fail(reason));
    outbound.stream().filter(s -> peers.test(s.peer)).forEach(s -> s.peerLeft(reason));
  }

  private void terminate(int peer, int mti) {
    node.link.send(
        Mti.TERMINATE, peer, Bytes.field(Refusal.TRANSFER_ERROR, 2), Bytes.field(mti, 2));
  }

  private void terminated(Message error) {
    int peer = error.source();
    var reason = new Refusal("the other node ended the stream", error.u16(0));
    List<SentStream> sending = outbound.stream().filter(s -> s.peer == peer).toList();
    // Some sources name Stream Data, which is unambiguous while nothing runs the other way.
    if (error.ends(Mti.STREAM_PROCEED) || (error.ends(Mti.STREAM_DATA) && sending.isEmpty())) {
      open(peer).forEach(s -> s.fail(reason));
    }
    if (error.ends(Mti.STREAM_DATA)) {
      sending.forEach(s -> s.fail(reason));
    }
  }

  private void initiate(Message request) {
    int peer = request.source();
    int sid = request.u8(4);
    int window = grant(request.u16(0));
    if (request.data().length < 5 || sid == NO_ID || window == 0) {
      refuse(request, Refusal.UNEXPECTED);
      return;
    }
    open(peer)
        .filter(s -> s.sid == sid)
        .forEach(s -> s.fail(new StreamException("the node began the stream anew")));
    long content = request.data().length < 12 ? 0 : request.number(6, 6);
    int proposed = request.data().length < 6 ? NO_ID : request.u8(5);
    Optional<ReceivedStream> announced =
        inbound.stream()
            .filter(s -> s.peer == peer && !s.isOpen())
            .filter(
                s ->
                    s.sid == NO_ID
                        ? s.did == proposed || (proposed == NO_ID && content == 0)
                        : s.sid == sid)
            .findFirst();
    if (announced.isPresent()) {
      announced.get().open(sid, window, true);
    } else if (inbound.size() >= MOST_INBOUND) {
      refuse(request, Refusal.BUSY);
    } else {
      reception
          .claim(content)
          .ifPresentOrElse(
              sink -> deliver(expect(peer, sid, label(peer, content)), window, sink),
              () -> refuse(request, Refusal.UNIMPLEMENTED));
    }
  }

  private void deliver(ReceivedStream stream, int window, Sink sink) {
    stream.open(stream.sid, window, false);
    node.commits.await(
        stream,
        Async.attempt(() -> sink.write(stream.bytes()))
            .handleAsync(
                (unused, failure) -> {
                  if (failure != null) {
                    stream.notCommitted(failure);
                  }
                  return null;
                },
                node.clock));
  }

  /** A stream has no name on the wire, so it gets one that no other shares. */
  private static Metadata label(int peer, long content) {
    Metadata metadata = Metadata.named("lcc-%03X-%s".formatted(peer, UUID.randomUUID()));
    return content == 0
        ? metadata
        : metadata.withAttribute("openlcb.content", new NodeId(content).toString());
  }

  /** OpenMRN overruns a window whose low byte has its top bit set. */
  private int grant(int proposed) {
    int window = Math.min(proposed, node.settings.window());
    return window >= 256 ? window & ~0xFF : Math.min(window, 127);
  }

  private void refuse(Message request, int code) {
    node.link.send(
        Mti.STREAM_REPLY, request.source(), Bytes.field(code, 4), Bytes.of(request.u8(4), 0));
  }

  private Stream<ReceivedStream> open(int peer) {
    return inbound.stream().filter(s -> s.peer == peer && s.isOpen());
  }

  private static int free(int from, Predicate<Integer> taken) {
    return IntStream.range(from, from + NO_ID)
        .map(id -> id % NO_ID)
        .filter(id -> !taken.test(id))
        .findFirst()
        .orElseThrow(() -> new Refusal("too many streams", Refusal.BUSY));
  }
}

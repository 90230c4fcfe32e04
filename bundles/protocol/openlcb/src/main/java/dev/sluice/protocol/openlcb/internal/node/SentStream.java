package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A stream of which we are the source. It reads no more than the window lets it send. */
final class SentStream {
  final int peer;
  final int sid;

  /**
   * Completes once Complete has been sent and, if unannounced, has been confirmed without an
   * objection.
   */
  final CompletableFuture<Void> done = new CompletableFuture<>();

  int did = Streams.NO_ID;
  Duration silence = Duration.ZERO;
  private final Node node;
  private final ByteStream data;
  private boolean announced;
  private int window;
  private long credit;
  private long sent;
  private Duration idle = Duration.ZERO;
  private boolean reading;
  private boolean delivered;

  SentStream(Node node, int peer, int sid, ByteStream data) {
    this.node = node;
    this.peer = peer;
    this.sid = sid;
    this.data = data;
  }

  /** Asks for the stream, and completes if it is accepted. An announced one has no content UID. */
  CompletableFuture<Void> initiate(int proposedDid, Optional<NodeId> content) {
    announced = content.isEmpty();
    byte[] request =
        Bytes.join(
            Bytes.field(node.settings.window(), 2),
            Bytes.of(0, 0, sid, proposedDid),
            content.map(uid -> Bytes.field(uid.value(), 6)).orElseGet(Bytes::of));
    return node.ask(
            peer,
            Mti.STREAM_INITIATE,
            request,
            reply -> reply.mti() == Mti.STREAM_REPLY && reply.u8(4) == sid)
        .thenAccept(this::opened)
        .whenComplete(
            (unused, failure) -> {
              if (failure != null) {
                fail(failure);
              }
            });
  }

  /** Starts to send. */
  CompletableFuture<Void> run() {
    node.clock.after(Streams.PULSE, this::pulse);
    pump();
    return done;
  }

  void proceed() {
    boolean stalled = credit == 0 && sent > 0;
    credit += window;
    idle = Duration.ZERO;
    if (stalled) {
      pump();
    }
  }

  /** Fails the stream, and tells the destination. */
  void abort(Throwable reason) {
    if (!done.isDone() && window > 0) {
      node.streams.terminateOutbound(peer, reason);
    }
    fail(reason);
  }

  void peerLeft(Throwable reason) {
    if (!delivered) {
      fail(reason);
    }
  }

  void fail(Throwable reason) {
    node.streams.outbound.remove(this);
    if (done.completeExceptionally(reason)) {
      data.cancel(reason);
    }
  }

  private void opened(Message reply) {
    int code = reply.u16(2);
    if (reply.u16(0) == 0 || (code != 0 && (code & Streams.ACCEPT) == 0)) {
      throw new Refusal(
          announced ? "the node refused the stream" : "the node refused a stream of this content",
          code);
    }
    window = reply.u16(0);
    credit = window;
    did = reply.u8(5);
  }

  private void pump() {
    if (!done.isDone() && credit > 0) {
      reading = true;
      Async.attempt(() -> data.read((int) Math.min(credit, window)))
          .whenCompleteAsync(
              (chunk, failure) -> {
                reading = false;
                if (failure != null) {
                  abort(failure);
                } else if (!done.isDone()) {
                  chunk.ifPresentOrElse(this::send, this::complete);
                }
              },
              node.clock);
    }
  }

  private void send(ByteBuffer chunk) {
    idle = Duration.ZERO;
    credit -= chunk.remaining();
    sent += chunk.remaining();
    node.link.send(Mti.STREAM_DATA, peer, Bytes.of(did), ByteStreams.toArray(chunk));
    pump();
  }

  private void complete() {
    node.link.send(
        Mti.STREAM_COMPLETE,
        peer,
        Bytes.of(sid, did),
        Bytes.field(sent, node.settings.sendCount() ? 4 : 0));
    if (announced) {
      succeed();
      return;
    }
    node.clock
        .within(
            node.settings.proceedTimeout(),
            "the node did not commit the stream",
            node.commits.confirm(peer, () -> !done.isDone()))
        .whenComplete(
            (unused, failure) -> {
              if (failure != null) {
                fail(failure);
              } else {
                delivered = true;
                node.clock.after(ReceivedStream.GRACE.multipliedBy(2), this::succeed);
              }
            });
  }

  private void succeed() {
    node.streams.outbound.remove(this);
    done.complete(null);
  }

  /** A node that is writing flash may be silent for long, so only plain streams are probed. */
  private void pulse() {
    if (done.isDone()) {
      return;
    }
    if (credit == 0 && idle.compareTo(node.settings.proceedTimeout()) >= 0) {
      abort(
          new StreamException(
              "the node asked for no more after %d bytes; it is stuck, or a frame was lost"
                  .formatted(sent)));
    } else if (!announced && silence.compareTo(node.settings.timeout()) >= 0) {
      abort(new OutageException("the node fell silent after " + sent + " bytes", null));
    } else {
      if (reading && !idle.isZero()) {
        node.link.send(Mti.STREAM_DATA, peer, Bytes.of(did));
      }
      if (!announced && !silence.isZero()) {
        node.link.send(Mti.VERIFY, peer);
      }
      idle = idle.plus(Streams.PULSE);
      silence = silence.plus(Streams.PULSE);
      node.clock.after(Streams.PULSE, this::pulse);
    }
  }
}

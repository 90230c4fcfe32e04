package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A stream of which we are the destination. Its reader's pace decides when we send Proceed. */
final class ReceivedStream {
  /** How long data that Complete has overtaken may take to follow it. */
  static final Duration GRACE = Duration.ofMillis(200);

  /** How long seven-byte frames are gathered into one chunk. */
  private static final Duration GATHER = Duration.ofMillis(20);

  private static final int BUFFER = 64 * 1024;

  /** The number of bytes by a Complete, in a field of that many bits. */
  private record Count(long value, int bits) {
    static Optional<Count> of(Message complete) {
      int length = complete.data().length;
      int offset = length == 6 ? 2 : 4;
      if (length < 6 || length == 9 || length > 10) {
        return Optional.empty();
      }
      long value = complete.number(offset, length - offset);
      return value == 0xFFFF_FFFFL
          ? Optional.empty()
          : Optional.of(new Count(value, 8 * (length - offset)));
    }

    boolean matches(long received) {
      return received % (1L << bits) == value;
    }
  }

  final int peer;
  final int did;
  int sid;
  Duration silence = Duration.ZERO;
  private final Node node;
  private final StreamPipe pipe;
  private final ByteArrayOutputStream gathered = new ByteArrayOutputStream();
  private int window;
  private long received;
  private long allowed;
  private Duration idle = Duration.ZERO;
  private Optional<Count> count = Optional.empty();
  private boolean closed;
  private boolean whole;

  ReceivedStream(Node node, int peer, int sid, int did, Metadata metadata) {
    this.node = node;
    this.peer = peer;
    this.sid = sid;
    this.did = did;
    pipe = new StreamPipe(metadata, BUFFER);
    pipe.cancelled().thenAcceptAsync(this::abort, node.clock);
  }

  ByteStream bytes() {
    return pipe.stream();
  }

  boolean isOpen() {
    return window > 0;
  }

  /** Whether the source has said that it sent all. */
  boolean hasEnded() {
    return whole || count.isPresent();
  }

  /** Whether the source has vouched for the number of bytes. */
  boolean wasCounted() {
    return count.isPresent();
  }

  void open(int sid, int window, boolean announced) {
    this.sid = sid;
    this.window = window;
    allowed = window;
    node.link.send(
        Mti.STREAM_REPLY,
        peer,
        Bytes.field(window, 2),
        Bytes.field(Streams.ACCEPT, 2),
        Bytes.of(sid, did));
    node.clock.after(Streams.PULSE, () -> pulse(announced));
  }

  /** Takes a data message, whose first byte is the DID. */
  void data(byte[] message) {
    idle = Duration.ZERO;
    if (message.length <= 1) {
      return;
    }
    received += message.length - 1;
    if (received > allowed) {
      abort(new StreamException("the node overran the window of " + window + " bytes"));
      return;
    }
    if (gathered.size() == 0) {
      node.clock.after(GATHER, this::flush);
    }
    gathered.write(message, 1, message.length - 1);
    if (count.filter(stated -> stated.matches(received)).isPresent()) {
      finish();
    } else if (received == allowed) {
      flush().thenRunAsync(this::proceed, node.clock);
    }
  }

  void complete(Message message) {
    count = Count.of(message);
    count
        .filter(stated -> !stated.matches(received))
        .ifPresentOrElse(
            stated ->
                node.clock.after(
                    GRACE,
                    () ->
                        abort(
                            new StreamException(
                                "the node sent %d bytes, but %d arrived"
                                    .formatted(stated.value, received)))),
            this::finish);
  }

  /** Fails the stream, and tells the source. */
  void abort(Throwable reason) {
    if (!closed && isOpen()) {
      node.streams.terminateInbound(peer, reason);
    }
    fail(reason);
  }

  /** Tells the source that its bytes were not kept, even if all of them came. */
  void notCommitted(Throwable reason) {
    if (whole) {
      node.streams.terminateInbound(peer, reason);
    }
    abort(reason);
  }

  void fail(Throwable reason) {
    close();
    pipe.fail(reason);
  }

  private void finish() {
    flush();
    whole = true;
    close();
    pipe.complete();
  }

  private void close() {
    closed = true;
    node.streams.inbound.remove(this);
  }

  private CompletableFuture<Void> flush() {
    ByteBuffer chunk = ByteBuffer.wrap(gathered.toByteArray());
    gathered.reset();
    return closed ? completedFuture(null) : pipe.write(chunk);
  }

  private void proceed() {
    if (!closed) {
      allowed += window;
      // Four bytes, since OpenLCB_Java stops reading the network when it sees two.
      node.link.send(Mti.STREAM_PROCEED, peer, Bytes.of(sid, did, 0, 0));
    }
  }

  /** A plain stream may idle for as long as its source lives. Memory has to keep coming. */
  private void pulse(boolean announced) {
    if (closed) {
      return;
    }
    if ((announced ? idle : silence).compareTo(node.settings.timeout()) >= 0) {
      abort(new StreamException("the node fell silent after " + received + " bytes"));
      return;
    }
    if (!announced && !silence.isZero()) {
      node.link.send(Mti.VERIFY, peer);
    }
    silence = silence.plus(Streams.PULSE);
    idle = received < allowed ? idle.plus(Streams.PULSE) : Duration.ZERO;
    node.clock.after(Streams.PULSE, () -> pulse(announced));
  }
}

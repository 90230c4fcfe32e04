package dev.sluice.transport.quic.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.LinkStream;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.ChannelOutputShutdownException;
import io.netty.handler.codec.quic.DefaultQuicStreamFrame;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamPriority;
import io.netty.handler.codec.quic.QuicStreamType;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One stream. Its calls only queue; the {@link Outbox} has it send. Netty gets one piece at a time,
 * which joins small writes and bounds the native memory that a large one takes.
 */
final class QuicStream implements LinkStream {
  private static final int PIECE = 256 * 1024;
  private static final QuicStreamPriority FIRST = new QuicStreamPriority(0, false);
  private static final String STOPPED = "the peer stopped the stream";

  private final QuicLink link;
  private final Outbox outbox;
  private final @Nullable StreamReader reader;
  private final boolean twoWay;
  private final Deque<Write> writes = new ArrayDeque<>(2);
  private @Nullable QuicStreamChannel channel;
  private @Nullable StreamException failure;
  private OptionalInt resetToSend = OptionalInt.empty();
  private long queued;
  private boolean finished;
  private boolean enlisted;
  private boolean blocked;

  /** A stream of this side's, which is two-way if it has a reader. */
  QuicStream(QuicLink link, Outbox outbox, @Nullable StreamReader reader) {
    this.link = link;
    this.outbox = outbox;
    this.reader = reader;
    this.twoWay = reader != null;
  }

  /** A stream that the peer opened. */
  QuicStream(QuicLink link, Outbox outbox, StreamReader reader, QuicStreamChannel incoming) {
    this.link = link;
    this.outbox = outbox;
    this.reader = reader;
    this.twoWay = incoming.type() == QuicStreamType.BIDIRECTIONAL;
    this.channel = incoming;
    if (twoWay) {
      incoming.updatePriority(FIRST);
    } else {
      finished = true;
      NettyInternals.suppressFin(incoming);
    }
  }

  @Override
  public CompletableFuture<Void> write(boolean last, ByteBuffer... buffers) {
    if (failure != null) {
      return failedFuture(failure);
    }
    if (finished || !link.isOpen()) {
      return failedFuture(
          new StreamException(
              finished ? "the stream takes no more writes" : "the connection closed"));
    }
    var write = new Write(last, buffers);
    writes.add(write);
    queued += write.remaining();
    finished = last;
    if (!blocked) {
      outbox.add(this);
    }
    return write.taken();
  }

  @Override
  public void reset(int code) {
    boolean receiveOnly = reader != null && !twoWay;
    if (failure == null && !receiveOnly && link.isOpen()) {
      resetToSend = OptionalInt.of(code);
      outbox.add(this);
      fail(new StreamException("the stream was reset"));
    }
  }

  @Override
  public void stop(int code) {
    if (reader != null) {
      reader.stop(code);
    }
  }

  boolean isTwoWay() {
    return twoWay;
  }

  boolean isOpened() {
    return channel != null;
  }

  /** Marks the stream as listed in the outbox, unless it is already. */
  boolean enlist() {
    boolean fresh = !enlisted;
    enlisted = true;
    return fresh;
  }

  void open(QuicChannel connection, QuicStreamType type) {
    var created = connection.createStream(type, reader);
    channel = created.getNow();
    if (channel == null) {
      fail(new StreamException("cannot open a stream", created.cause()));
      return;
    }
    if (twoWay) {
      channel.updatePriority(FIRST);
    }
    send();
  }

  /** Hands Netty what flow control takes. */
  void send() {
    QuicStreamChannel out = requireNonNull(channel);
    while (!blocked && !writes.isEmpty()) {
      sendPiece(out);
    }
    enlisted = false;
    if (resetToSend.isPresent()) {
      int code = resetToSend.getAsInt();
      resetToSend = OptionalInt.empty();
      out.shutdownOutput(code);
    }
  }

  /** Ends writing for good, without a FIN. */
  void fail(StreamException reason) {
    if (failure != null) {
      return;
    }
    failure = reason;
    outbox.unblock(this);
    if (channel != null) {
      NettyInternals.suppressFin(channel);
    }
    for (Write write = writes.poll(); write != null; write = writes.poll()) {
      write.taken().completeExceptionally(reason);
    }
  }

  private void sendPiece(QuicStreamChannel out) {
    int size = (int) Math.min(queued, PIECE);
    queued -= size;
    ByteBuf piece = size == 0 ? Unpooled.EMPTY_BUFFER : out.alloc().directBuffer(size, size);
    int whole = 0;
    boolean fin = false;
    for (Write write : writes) {
      if (!write.moveTo(piece)) {
        break;
      }
      whole++;
      fin = write.isLast();
    }
    // FIN rides on the last piece: closing the channel would cut off what Netty still holds.
    ChannelFuture result = out.write(fin ? new DefaultQuicStreamFrame(piece, true) : piece);
    if (result.isDone()) {
      settle(result, whole);
    } else if (NettyInternals.isStopped(out)) {
      giveUp(out, new StreamException(STOPPED));
    } else {
      await(result, whole);
    }
  }

  private void await(ChannelFuture result, int whole) {
    blocked = true;
    outbox.block(this);
    result.addListener(
        done -> {
          blocked = false;
          outbox.unblock(this);
          settle(result, whole);
          if (!writes.isEmpty()) {
            outbox.add(this);
          }
        });
  }

  private void settle(ChannelFuture result, int whole) {
    Throwable cause = result.cause();
    if (cause == null) {
      for (int i = 0; i < whole && !writes.isEmpty(); i++) {
        writes.remove().taken().complete(null);
      }
    } else if (failure == null) {
      boolean stopped = cause instanceof ChannelOutputShutdownException;
      giveUp(
          (QuicStreamChannel) result.channel(),
          new StreamException(stopped ? STOPPED : "the connection closed", cause));
    }
  }

  /** Frees the channel too, unless the peer may still write to it. */
  private void giveUp(QuicStreamChannel out, StreamException reason) {
    fail(reason);
    if (out.isOpen() && (reader == null || reader.hasEnded())) {
      link.execute(out::close);
    }
  }
}

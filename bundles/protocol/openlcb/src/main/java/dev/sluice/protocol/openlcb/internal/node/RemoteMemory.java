package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Memory Configuration commands to one alias. */
record RemoteMemory(Node node, int peer) {
  /** Takes what is read, and says when it wants more. */
  interface Chunks extends Function<ByteBuffer, CompletableFuture<Void>> {}

  /** The node will not do this by stream, and no data has moved. */
  static final class NoStream extends StreamException {
    NoStream(Throwable cause) {
      super(describe(cause), cause);
    }
  }

  /**
   * What a node says of a space.
   *
   * @param end the address after its last, if the node tells it
   */
  record Extent(long lowest, OptionalLong end, boolean readOnly) {
    /** The address that a user means. */
    long start(long address) {
      if (address != LccNode.FROM_THE_START && address < lowest) {
        throw new StreamException("the space begins at address " + lowest);
      }
      return Math.max(address, lowest);
    }
  }

  private static final int READS_OF_A_SHORT_BLOCK = 8;

  /** Nodes advertise streams in any of three places. */
  CompletableFuture<Boolean> offersStreams() {
    return Silence.retrying(() -> node.protocols(peer))
        .thenCompose(
            protocols ->
                (protocols & Protocols.STREAM) != 0
                    ? completedFuture(true)
                    : query(
                            Bytes.of(Access.PROTOCOL, Access.OPTIONS),
                            command -> command == Access.OPTIONS_REPLY)
                        .thenApply(
                            options -> (options.u16(2) & 0x1000) != 0 || (options.u8(4) & 1) != 0))
        .exceptionallyCompose(
            failure ->
                Refusal.isPermanent(failure) ? completedFuture(false) : failedFuture(failure));
  }

  CompletableFuture<Extent> extent(int space) {
    return query(
            Bytes.of(Access.PROTOCOL, Access.SPACE_INFO, space),
            command -> command == Access.SPACE_PRESENT || command == Access.SPACE_ABSENT)
        .handle(
            (info, failure) -> {
              if (failure != null && !Refusal.isPermanent(failure)) {
                throw new CompletionException(StreamException.unwrap(failure));
              }
              if (failure == null && info.u8(1) == Access.SPACE_ABSENT) {
                throw new Refusal("the node refused", Refusal.UNKNOWN_SPACE);
              }
              return failure == null
                  ? new Extent(
                      (info.u8(7) & 2) == 0 ? 0 : info.number(8, 4),
                      OptionalLong.of(info.number(3, 4) + 1),
                      (info.u8(7) & 1) != 0)
                  : new Extent(0, OptionalLong.empty(), false);
            });
  }

  /** Reads by stream, in whichever order the node sends. Yields whether it counted the bytes. */
  CompletableFuture<Boolean> readStream(int space, long address, long count, Chunks chunks) {
    Access access = Access.of(Access.READ_STREAM, space, address);
    ReceivedStream stream = node.streams.expect(peer, Streams.NO_ID, Metadata.named("memory"));
    CompletableFuture<byte[]> replied =
        command(access, Bytes.join(Bytes.of(Streams.NO_ID, stream.did), Bytes.field(count, 4)));
    replied.whenComplete(
        (rest, failure) -> {
          if (failure != null) {
            stream.abort(Refusal.codeOf(failure) != 0 ? new NoStream(failure) : failure);
          } else {
            node.clock.after(
                node.settings.timeout(),
                () -> {
                  if (!stream.isOpen()) {
                    stream.fail(
                        new StreamException("the node announced a stream and never sent it"));
                  }
                });
          }
        });
    // Nothing is passed on before the reply has confirmed which space it is from.
    return replied
        .handle((rest, failure) -> stream.bytes())
        .thenCompose(bytes -> ByteStreams.forEach(bytes, chunks))
        .thenCompose(unused -> replied)
        .handleAsync(
            (rest, failure) -> {
              if (failure == null) {
                return stream.wasCounted();
              }
              throw new CompletionException(StreamException.unwrap(failure));
            },
            node.clock);
  }

  /** Reads by datagrams until the count is reached or the space ends. */
  CompletableFuture<Void> readBlocks(int space, long address, long count, Chunks chunks) {
    var done = new AtomicLong();
    return Async.repeat(
        () -> {
          int wanted = (int) Math.min(Access.BLOCK, count - done.get());
          return readBlock(space, address + done.get(), wanted)
              .exceptionallyCompose(
                  failure ->
                      done.get() > 0 && Refusal.codeOf(failure) == Refusal.OUT_OF_BOUNDS
                          ? completedFuture(Bytes.of())
                          : failedFuture(failure))
              .thenCompose(block -> confirm(space, address + done.get(), wanted, block, 1))
              .thenCompose(
                  block ->
                      chunks
                          .apply(ByteBuffer.wrap(block))
                          .thenApplyAsync(
                              unused -> done.addAndGet(block.length) < count && block.length > 0,
                              node.clock));
        });
  }

  /** Writes by stream. The reply may come before the Initiate or after the Complete. */
  CompletableFuture<Void> writeStream(int space, long address, byte[] data, Progress progress) {
    Access access = Access.of(Access.WRITE_STREAM, space, address);
    SentStream stream = node.streams.prepare(peer, new Reported(data, progress));
    CompletableFuture<Message> reply = node.replies.expect(peer, access::isAnsweredBy);
    reply
        .thenApply(access::result)
        .whenComplete(
            (rest, failure) -> {
              if (failure != null) {
                stream.abort(failure);
              }
            });
    return node.datagrams
        .send(peer, access.head(), Bytes.of(stream.sid))
        .thenCompose(
            flags -> stream.initiate(Streams.NO_ID, Optional.empty()).thenApply(unused -> flags))
        .exceptionallyCompose(
            failure -> failedFuture(Refusal.isPermanent(failure) ? new NoStream(failure) : failure))
        .thenCompose(flags -> stream.run().thenCompose(unused -> outcome(access, flags, reply)))
        .whenComplete(
            (unused, failure) -> {
              if (failure != null) {
                stream.abort(failure);
              }
              reply.cancel(false);
            });
  }

  CompletableFuture<Void> writeBlocks(int space, long address, byte[] data, Progress progress) {
    var done = new AtomicInteger();
    return Async.repeat(
        () -> {
          Access access = Access.of(Access.WRITE, space, address + done.get());
          byte[] block = Bytes.slice(data, done.get(), Access.BLOCK);
          return Silence.retrying(() -> writeBlock(access, block))
              .thenApply(
                  unused -> {
                    progress.moved(done.addAndGet(block.length), data.length);
                    return done.get() < data.length;
                  });
        });
  }

  CompletableFuture<Void> write(
      boolean byStream, int space, long address, byte[] data, Progress progress) {
    return byStream
        ? orElse(
            writeStream(space, address, data, progress),
            () -> writeBlocks(space, address, data, progress))
        : writeBlocks(space, address, data, progress);
  }

  static <T> CompletableFuture<T> orElse(
      CompletableFuture<T> byStream, Supplier<CompletableFuture<T>> byDatagrams) {
    return byStream.exceptionallyCompose(
        failure ->
            StreamException.unwrap(failure) instanceof NoStream
                ? byDatagrams.get()
                : failedFuture(failure));
  }

  /** A short block may have lost a frame, so it counts only once it has come twice in a row. */
  private CompletableFuture<byte[]> confirm(
      int space, long address, int wanted, byte[] block, int reads) {
    if (block.length == 0 || block.length == wanted) {
      return completedFuture(block);
    }
    if (reads == READS_OF_A_SHORT_BLOCK) {
      throw new StreamException(
          "address " + address + " reads differently each time; the bus loses frames");
    }
    return readBlock(space, address, wanted)
        .thenCompose(
            again ->
                Arrays.equals(again, block)
                    ? completedFuture(block)
                    : confirm(space, address, wanted, again, reads + 1));
  }

  private CompletableFuture<byte[]> readBlock(int space, long address, int wanted) {
    return Silence.retrying(
        () -> command(Access.of(Access.READ, space, address), Bytes.of(wanted)));
  }

  private CompletableFuture<Void> writeBlock(Access access, byte[] block) {
    CompletableFuture<Message> reply = node.replies.expect(peer, access::isAnsweredBy);
    return node.datagrams
        .send(peer, access.head(), block)
        .thenCompose(flags -> outcome(access, flags, reply))
        .whenComplete((unused, failure) -> reply.cancel(false));
  }

  private CompletableFuture<Void> outcome(
      Access access, int flags, CompletableFuture<Message> reply) {
    return (flags & Datagrams.REPLY_PENDING) == 0
        ? completedFuture(null)
        : await(reply, flags).thenAccept(access::result);
  }

  private CompletableFuture<byte[]> command(Access access, byte[] rest) {
    return exchange(Bytes.join(access.head(), rest), access::isAnsweredBy)
        .thenApply(access::result);
  }

  private CompletableFuture<Message> query(byte[] request, Predicate<Integer> isReply) {
    return Silence.retrying(
        () ->
            exchange(
                request,
                reply ->
                    reply.mti() == Mti.DATAGRAM
                        && reply.u8(0) == Access.PROTOCOL
                        && isReply.test(reply.u8(1))));
  }

  private CompletableFuture<Message> exchange(byte[] request, Predicate<Message> isReply) {
    CompletableFuture<Message> reply = node.replies.expect(peer, isReply);
    return node.datagrams
        .send(peer, request)
        .thenCompose(flags -> await(reply, flags))
        .whenComplete((message, failure) -> reply.cancel(false));
  }

  /** The low bits of an acknowledgement may ask for 2^N seconds. */
  private CompletableFuture<Message> await(CompletableFuture<Message> reply, int flags) {
    Duration limit =
        Collections.max(List.of(node.settings.timeout(), Duration.ofSeconds(1L << (flags & 0xF))));
    return node.clock.within(limit, "the node did not answer", reply);
  }

  /** Bytes that report how many of them have been read. */
  private record Reported(ByteBuffer rest, Progress progress) implements ByteStream {
    Reported(byte[] data, Progress progress) {
      this(ByteBuffer.wrap(data), progress);
    }

    @Override
    public Metadata metadata() {
      return Metadata.named("memory");
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
      progress.moved(rest.position(), rest.limit());
      return completedFuture(
          Optional.of(ByteStreams.take(rest, credit)).filter(ByteBuffer::hasRemaining));
    }

    @Override
    public void cancel(Throwable reason) {}
  }
}

package dev.sluice.protocol.pipestream.internal.transfer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends a stream as it is read: an empty parent, then one child for each chunk. The receiver
 * completes a child when its reader has taken it, which carries back-pressure across.
 */
final class SequenceUpload implements Upload {
  private static final int MAX_CHILDREN_IN_FLIGHT = 256;
  private static final long MAX_BYTES_IN_FLIGHT = 4 << 20;

  private final ByteStream stream;
  private final ByteBuffer first;
  private final Providers providers;
  private final Deque<Child> inFlight = new ArrayDeque<>();
  private long bytesInFlight;
  private long children;
  private volatile boolean begun;

  private record Child(long length, CompletableFuture<?> taken) {}

  SequenceUpload(ByteStream stream, ByteBuffer first, Providers providers) {
    this.stream = stream;
    this.first = first;
    this.providers = providers;
  }

  @Override
  public CompletableFuture<Outcome> send(Destination destination) {
    Connection connection = destination.connection();
    if (connection.agreed().layer() < 1 || connection.agreed().maxDepth() < 1) {
      // Without scopes, a parent's id would hold the window shut, so the stream is one entity.
      begun = true;
      return stream.metadata().length().isPresent()
          ? sendChunks(destination)
          : sendSpooled(destination);
    }
    SentEntity parent =
        destination.send(
            Envelope.ofSequence(stream.metadata()),
            HashedPayload.of(List.of(), providers.sha256()));
    boolean streaming = connection.peer().streamsChildren();
    // Until the receiver has accepted the parent, the stream can still go elsewhere.
    CompletableFuture<Void> sent =
        (streaming ? parent.accepted() : parent.written())
            .thenCompose(
                unused -> {
                  begun = true;
                  return sendChild(parent, first, streaming);
                })
            .thenComposeAsync(
                unused -> ByteStreams.forEach(stream, bytes -> sendChild(parent, bytes, streaming)),
                providers.blocking())
            .thenCompose(unused -> pad(parent, connection.limits().padChildren(), streaming))
            .thenCompose(unused -> parent.seal());
    sent.exceptionally(failure -> abort(parent, failure));
    return parent.done().thenCompose(outcome -> sent.thenApply(unused -> outcome));
  }

  /** Completes when there is room for the next child. */
  private CompletableFuture<Void> sendChild(
      SentEntity parent, ByteBuffer bytes, boolean streaming) {
    HashedPayload chunk = HashedPayload.of(List.of(bytes), providers.sha256());
    SentEntity child = parent.child(Envelope.EMPTY, chunk).send();
    child.done().thenRun(() -> {}).exceptionally(failure -> abort(parent, failure));
    // A plain peer may complete no child before it has them all.
    inFlight.add(new Child(chunk.length(), streaming ? child.done() : child.written()));
    bytesInFlight += chunk.length();
    children++;
    var awaited = new ArrayList<CompletableFuture<?>>();
    while (bytesInFlight > MAX_BYTES_IN_FLIGHT || inFlight.size() > MAX_CHILDREN_IN_FLIGHT) {
      Child oldest = inFlight.remove();
      bytesInFlight -= oldest.length();
      awaited.add(oldest.taken());
    }
    CompletableFuture<Void> room = Async.all(awaited);
    // The link's thread makes the room, and the next read may be of a file.
    return room.isDone() ? room : room.thenRunAsync(() -> {}, providers.blocking());
  }

  /** Empty children hide how many the stream really had (10.5). */
  private CompletableFuture<Void> pad(SentEntity parent, int multiple, boolean streaming) {
    return Async.repeat(
        () ->
            children % multiple == 0
                ? completedFuture(false)
                : sendChild(parent, ByteBuffer.allocate(0), streaming).thenApply(unused -> true));
  }

  /** The length is over one chunk, or this would not be a sequence. */
  private CompletableFuture<Outcome> sendChunks(Destination destination) {
    long length = stream.metadata().length().orElseThrow();
    return Async.blocking(() -> readChunk(0, length))
        .thenCompose(read -> read)
        .thenCompose(buffers -> Async.blocking(() -> HashedPayload.of(buffers, providers.sha256())))
        .thenCompose(
            chunk ->
                new ChunkSender(length, destination)
                    .send(
                        Envelope.of(stream.metadata()),
                        chunk,
                        offset ->
                            Async.blocking(() -> readChunk(offset, length))
                                .thenCompose(read -> read)));
  }

  /** Gives the last chunk only once the stream has completed, so a cut one never looks whole. */
  private CompletableFuture<List<ByteBuffer>> readChunk(long offset, long length) {
    var buffers = new ArrayList<ByteBuffer>(offset == 0 ? List.of(first) : List.of());
    var missing =
        new AtomicLong(
            Math.min(CHUNK_BYTES, length - offset) - (offset == 0 ? first.remaining() : 0));
    boolean last = length - offset <= CHUNK_BYTES;
    Function<Optional<ByteBuffer>, Boolean> add =
        next -> {
          if (next.isPresent() == (missing.get() == 0)) {
            throw new StreamException("the stream does not have the length that it announced");
          }
          next.ifPresent(buffers::add);
          return next.isPresent() && (missing.addAndGet(-next.get().remaining()) > 0 || last);
        };
    return Async.repeat(
            () ->
                stream
                    .read((int) Math.max(1, Math.min(missing.get(), ByteStream.CREDIT)))
                    .thenApply(add))
        .thenApply(unused -> buffers);
  }

  /** Each chunk states how many there are, so none can leave before the length is known. */
  private CompletableFuture<Outcome> sendSpooled(Destination destination) {
    Spool spool = providers.spooler().create();
    return Async.attempt(() -> providers.append(spool, first))
        .thenCompose(unused -> Upload.spooled(spool, stream, providers))
        .thenCompose(upload -> upload.send(destination))
        .whenComplete((outcome, failure) -> providers.release(spool));
  }

  @Override
  public boolean isRepeatable() {
    return !begun;
  }

  @Override
  public void release(@Nullable Throwable failure) {
    if (failure != null) {
      stream.cancel(StreamException.unwrap(failure));
    }
  }

  private static @Nullable Void abort(SentEntity parent, Throwable failure) {
    parent.abort(failure);
    return null;
  }
}

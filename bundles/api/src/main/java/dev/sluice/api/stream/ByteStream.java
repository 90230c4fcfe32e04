package dev.sluice.api.stream;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Metadata, then ordered chunks of bytes, then exactly one outcome.
 *
 * <p>Nothing moves until the reader asks, and a stream that waits holds no thread. The one reader
 * either reads to the outcome or cancels; both release what the stream holds. A future may complete
 * on a transport's thread, so what follows it must not block.
 */
@ConsumerType
public interface ByteStream {

  /** The credit to give when there is no reason for another. */
  int CREDIT = 256 * 1024;

  Metadata metadata();

  /**
   * The metadata for good. A stream that waits for a peer's answer may only guess at its content
   * type until then, and fails this if the peer refuses. It completes without any read.
   */
  default CompletableFuture<Metadata> settledMetadata() {
    return CompletableFuture.completedFuture(metadata());
  }

  /** Where exactly these bytes lie at rest, if they do. It may look at a local disk. */
  default Optional<Stored> stored() {
    return Optional.empty();
  }

  /**
   * Asks for the next chunk. At most one read is outstanding at a time.
   *
   * @param credit the most bytes that the chunk may hold, at least 1
   * @return a chunk of at least one byte, or nothing once the stream has completed. The future
   *     fails if the stream failed or was cancelled. The reader may keep the chunk and move its
   *     position; neither side changes its bytes.
   */
  CompletableFuture<Optional<ByteBuffer>> read(int credit);

  /**
   * Gives up on the stream and on all that feeds it. An outstanding read and later ones fail. May
   * be called from any thread, more than once, and after the outcome.
   */
  void cancel(Throwable reason);

  /** The same bytes under other metadata. The reader then uses the result in place of this. */
  default ByteStream relabel(Metadata metadata) {
    return ByteStreams.restamp(this, replaced -> metadata);
  }
}

package dev.sluice.api.store;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * One named space of values under ordered keys. Each value may expire, and is absent from then on.
 *
 * <p>A key is 1 to 512 printable ASCII characters, so that every provider orders keys alike. Keep a
 * value under a few MiB, and spread a larger payload over numbered keys. Nobody changes an array
 * after it has passed through this interface.
 *
 * <p>A future may complete on the store's thread, so what follows it must not block. It fails with
 * {@link StoreUnavailableException} if the store cannot be reached or is overloaded.
 */
@ConsumerType
public interface Store extends AutoCloseable {
  CompletableFuture<Optional<byte[]>> get(String key);

  /**
   * Reads the entries whose keys start with {@code prefix}, in order.
   *
   * @param from the least key to return: the prefix itself at first, then {@link Page#next}
   * @param maxBytes bounds the sum of the values, except that a page has room for its first entry
   */
  CompletableFuture<Page> list(String prefix, String from, int maxEntries, int maxBytes);

  /**
   * Applies all of a batch or none of it, in isolation from every other user of the space in any
   * process. {@link Outcome#COMMITTED} means durable. After a failure it may have been applied.
   */
  CompletableFuture<Outcome> commit(Batch batch);

  /** Finishes the calls under way, and fails later ones. May block. */
  @Override
  void close();

  /** What became of a batch. */
  enum Outcome {
    COMMITTED,
    /** An expectation did not hold. Read again and decide anew. */
    CONFLICT,
    /** The space would have outgrown the batch's {@link Batch#quota(long) quota}. */
    FULL
  }

  /** A key and its value. */
  record Entry(String key, ByteBuffer value) {}

  /**
   * A stretch of a listing.
   *
   * @param next where to go on from, unless the listing ends here
   */
  record Page(List<Entry> entries, Optional<String> next) {}
}

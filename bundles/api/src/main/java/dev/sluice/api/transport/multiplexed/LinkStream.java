package dev.sluice.api.transport.multiplexed;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** One stream of a {@link Link}, used on that link's thread. */
@ConsumerType
public interface LinkStream {

  /**
   * Queues buffers whose bytes the caller no longer changes.
   *
   * @param last whether the stream ends after them
   * @return completes on the link's thread, perhaps at once, when flow control has taken them all;
   *     fails if the peer stopped the stream, or it was reset or closed
   */
  CompletableFuture<Void> write(boolean last, ByteBuffer... buffers);

  /** Abandons writing, tells the peer a code, and drops what is queued. */
  void reset(int code);

  /** Asks the peer to stop writing, with a code. The handler hears no more. */
  void stop(int code);

  /**
   * Hears what the peer writes. All that arrives is read: a protocol pushes back by other means.
   */
  @ConsumerType
  interface Handler {

    /** The buffer is valid only during the call. */
    void onData(ByteBuffer data);

    /** The peer finished the stream. */
    void onEnd();

    /** The peer abandoned the stream. */
    void onReset(long code);
  }
}

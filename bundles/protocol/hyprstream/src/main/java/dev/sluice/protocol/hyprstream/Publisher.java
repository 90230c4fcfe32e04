package dev.sluice.protocol.hyprstream;

import dev.sluice.api.stream.Async;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** The sending end of one stream. Safe for any threads. */
@ProviderType
public interface Publisher extends AutoCloseable {
  /**
   * Queues a payload without blocking.
   *
   * @return completes when there is room for more, or, after the last payload, when the proxy has
   *     read everything. It may complete on the transport's thread, which must not be blocked.
   */
  CompletableFuture<Void> send(StreamPayload payload);

  /** Sends a token, and waits while there is no room for more. */
  default void token(String text) {
    Async.await(send(new StreamPayload.Token("", text)));
  }

  /** Ends the stream well, with the count and the rate of its tokens. As for {@link #send}. */
  CompletableFuture<Void> complete();

  /** Completes once the proxy has read the last payload, and fails if it never will. */
  CompletableFuture<Void> finished();

  /** Ends the stream as cancelled, unless it has ended. Does not wait. */
  @Override
  void close();
}

package dev.sluice.protocol.hyprstream;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/** The receiving end of one stream. It hands on only what it has verified, once and in order. */
@ProviderType
public interface Subscriber extends AutoCloseable {
  /**
   * Asks for the next payloads, one call at a time, until one {@link StreamPayload#isLast is last}.
   *
   * @return one payload at least, perhaps on the transport's thread, which must not be blocked. It
   *     fails with {@link GapException} if the stream cannot be continued.
   */
  CompletableFuture<List<StreamPayload>> receive();

  /**
   * Hands each token to {@code action} on the calling thread, and returns the verified completion.
   *
   * @throws StreamException for any other end
   */
  default StreamPayload.Complete forEachToken(Consumer<String> action) {
    while (true) {
      for (StreamPayload payload : Async.await(receive())) {
        if (payload instanceof StreamPayload.Token token) {
          action.accept(token.text());
        } else if (payload instanceof StreamPayload.Complete complete) {
          return complete;
        } else if (payload instanceof StreamPayload.Failure failure) {
          throw Payloads.exception(failure);
        }
      }
    }
  }

  @Override
  void close();
}

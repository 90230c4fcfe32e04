package dev.sluice.protocol.hyprstream.internal.exchange;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.hyprstream.internal.KeyFiles;
import dev.sluice.protocol.hyprstream.internal.wire.Keys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes our public key to one file, and waits for the peer's in another. That one is deleted once
 * read, so that no later stream takes a stale key.
 */
public record FileExchange(Path own, Path peer) implements Exchange {
  @Override
  public CompletableFuture<Optional<String>> offer(String ownKey, BooleanSupplier giveUp) {
    return Async.blocking(
            () -> {
              KeyFiles.publish(own, ownKey);
              return own;
            })
        .thenCompose(unused -> Exchange.poll(() -> Async.blocking(this::take), giveUp));
  }

  @Override
  public CompletableFuture<Optional<String>> answer(String ownKey, BooleanSupplier giveUp) {
    return offer(ownKey, giveUp);
  }

  @Override
  public CompletableFuture<Void> report(String subscriberKey, @Nullable Throwable failure) {
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Void> outcome(String subscriberKey, BooleanSupplier giveUp) {
    return completedFuture(null);
  }

  @Override
  public void close() {}

  /** An empty file is one that is still being copied. */
  private Optional<String> take() throws IOException {
    if (!Files.exists(peer) || Files.size(peer) == 0) {
      return Optional.empty();
    }
    String key = KeyFiles.read(peer, Keys::hex);
    Files.delete(peer);
    return Optional.of(key);
  }
}

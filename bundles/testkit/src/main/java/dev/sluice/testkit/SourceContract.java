package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.StreamException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What holds for every source of a gateway's route. */
public abstract class SourceContract {
  private final CompletableFuture<byte[]> received = new CompletableFuture<>();
  private final CompletableFuture<Void> commit = new CompletableFuture<>();
  private final Sink sink =
      stream ->
          failOn(Checks.read(stream, 1000))
              .thenAccept(received::complete)
              .thenCompose(unused -> commit);

  protected SourceContract() {}

  /** Opens a continuous source, which the suite closes. */
  protected abstract Source open() throws Exception;

  /** Has the origin send a stream to the open source, and returns at once. */
  protected abstract void offer(byte[] bytes) throws Exception;

  /** Whether the origin has been told that the stream arrived. */
  protected abstract boolean isAcknowledged() throws Exception;

  /** Waits for that, where it may come after the source has ended. */
  protected void awaitOrigin() throws Exception {}

  /** False where the protocol has no way to tell the origin of a commit. */
  protected boolean acknowledges() {
    return true;
  }

  /** True for a source that reads only what is there. Its stream is offered before it opens. */
  protected boolean readsOnce() {
    return false;
  }

  /** The stream to offer. A source that cannot give just any bytes overrides this. */
  protected byte[] content() {
    return Checks.noise(300_000);
  }

  /**
   * Has a test that still waits for the stream fail with this work's failure, and not with a
   * timeout. Give it what {@link #offer} starts.
   */
  protected final <T> CompletableFuture<T> failOn(CompletableFuture<T> work) {
    work.whenComplete(
        (unused, failure) -> {
          if (failure != null) {
            received.completeExceptionally(failure);
          }
        });
    return work;
  }

  @Test
  void streamIsAcknowledgedOnlyAfterTheCommitEvenIfTheSourceClosesFirst() throws Exception {
    CompletableFuture<Void> ended = deliverAndClose();
    assertThat(ended).isNotDone();
    assertThat(isAcknowledged()).isFalse();
    commit.complete(null);
    Checks.get(ended);
    awaitOrigin();
    assertThat(isAcknowledged()).isEqualTo(acknowledges());
  }

  @Test
  void refusedStreamIsNotAcknowledgedAndDoesNotFailTheSource() throws Exception {
    CompletableFuture<Void> ended = deliverAndClose();
    commit.completeExceptionally(new StreamException("the sink refused"));
    Checks.get(ended);
    awaitOrigin();
    assertThat(isAcknowledged()).isFalse();
  }

  @Test
  void idleSourceEndsWhenClosed() throws Exception {
    if (readsOnce()) {
      // Such a source is idle only after its stream.
      offer(content());
      commit.complete(null);
    }
    CompletableFuture<Void> ended;
    try (Source source = open()) {
      ended = source.start(sink);
    }
    assertThat(ended).succeedsWithin(Checks.PATIENCE);
  }

  private CompletableFuture<Void> deliverAndClose() throws Exception {
    byte[] bytes = content();
    if (readsOnce()) {
      offer(bytes);
    }
    try (Source source = open()) {
      CompletableFuture<Void> ended = failOn(source.start(sink));
      if (!readsOnce()) {
        offer(bytes);
      }
      assertThat(Checks.get(received)).isEqualTo(bytes);
      return ended;
    }
  }
}

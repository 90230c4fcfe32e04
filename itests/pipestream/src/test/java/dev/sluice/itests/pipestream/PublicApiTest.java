package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.pipestream.PipeStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Checkpoints, barriers and pauses, from the plain API over QUIC. */
class PublicApiTest extends Listening {
  private static ByteStream text(String text) {
    return ByteStreams.of(Metadata.named(text), text.getBytes(UTF_8));
  }

  @Test
  void checkpointKeepsLaterStreamsBehindEarlierOnes() throws IOException {
    PipeStream.Client client = clientOf(this::take);
    var slow = new StreamPipe(Metadata.named("slow"), 8);
    client.send("default", slow.stream());
    CompletableFuture<Void> beside = client.send("default", text("beside"));
    CompletableFuture<Void> checkpoint = client.checkpoint();
    CompletableFuture<Void> after = client.send("default", text("after"));
    Async.await(beside);
    assertThat(checkpoint).isNotDone();

    slow.write(UTF_8.encode("slow"));
    slow.complete();
    Async.await(checkpoint);
    Async.await(after);
    assertThat(committed).containsExactly("beside", "slow", "after");
  }

  @Test
  void barrierPassesOnceTheChildrenSoFarAreTakenAndCommitsNothing() throws IOException {
    var arrived = new CompletableFuture<Void>();
    PipeStream.Parent parent =
        clientOf(
                stream -> {
                  arrived.complete(null);
                  return gate.thenCompose(open -> ByteStreams.readAll(stream, 4 << 20))
                      .thenAccept(all -> committed.add(all.length + " bytes"));
                })
            .dehydrate("default", Metadata.named("table"));
    CompletableFuture<Void> child = parent.child(ByteBuffer.allocate(2 << 20));
    CompletableFuture<Void> barrier = parent.barrier();
    Async.await(arrived);
    assertThat(barrier).isNotDone();

    gate.complete(null);
    Async.await(barrier);
    Async.await(child);
    assertThat(committed).isEmpty();

    parent.child(ByteBuffer.allocate(1));
    Async.await(parent.seal());
    assertThat(committed).containsExactly((2 << 20) + 1 + " bytes");
  }

  @Test
  void abortedParentFailsItsBarrierAndIsNotCommitted() throws IOException {
    PipeStream.Parent parent = clientOf(this::take).dehydrate("default", Metadata.named("table"));
    Async.await(parent.child(UTF_8.encode("a")));
    parent.abort(new StreamException("given up"));

    assertThatThrownBy(() -> Async.await(parent.barrier())).hasMessage("given up");
    assertThatThrownBy(() -> Async.await(parent.seal())).hasMessage("given up");
    assertThat(committed).isEmpty();
  }

  @Test
  void routeThatPausesGetsTheSameBytesAndItsStateAgain() throws IOException {
    var states = new CopyOnWriteArrayList<String>();
    PipeStream.Client client =
        clientOf(
            stream -> {
              Optional<byte[]> state = Pause.state(stream.metadata());
              states.add(state.map(bytes -> new String(bytes, UTF_8)).orElse("none"));
              return state.isPresent()
                  ? take(stream)
                  : failedFuture(
                      Pause.yieldFor(
                          Duration.ofMillis(5),
                          Pause.Reason.RATE_LIMITED,
                          "page 2".getBytes(UTF_8)));
            });

    Async.await(client.send("default", text("once")));
    assertThat(states).containsExactly("none", "page 2");
    assertThat(committed).containsExactly("once");
  }
}

package dev.sluice.api.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class StreamPipeTest {
  private final StreamPipe pipe = new StreamPipe(Metadata.named("p"), 4);

  @Test
  void writerWaitsUntilTheReaderMakesRoom() {
    assertThat(pipe.write(UTF_8.encode("abc"))).isCompleted();
    CompletableFuture<Void> room = pipe.write(UTF_8.encode("def"));
    assertThat(pipe.stream().read(2).join()).contains(UTF_8.encode("ab"));
    assertThat(room).isNotDone();
    assertThat(pipe.stream().read(9).join()).contains(UTF_8.encode("c"));
    assertThat(room).isCompleted();
  }

  @Test
  void failureIsNeverTakenForTheEnd() {
    pipe.write(UTF_8.encode("abc"));
    pipe.fail(new IOException("cut"));
    pipe.complete();
    assertThatThrownBy(() -> ByteStreams.asInputStream(pipe.stream()).readAllBytes())
        .hasMessage("cut");
  }

  @Test
  void cancellingStopsABlockedProducer() {
    var aborted = new CompletableFuture<Throwable>();
    var stopped = new CompletableFuture<Void>();
    ByteStream stream =
        ByteStreams.produce(
            Metadata.named("endless"),
            out -> {
              try {
                while (true) {
                  out.write(new byte[100_000]);
                }
              } finally {
                stopped.complete(null);
              }
            },
            aborted::complete);
    stream.read(1).join();
    stream.cancel(new CancelledException("enough"));
    stopped.join();
    assertThat(aborted.join()).hasMessage("enough");
  }

  @Test
  void millionStepsThatCompleteAtOnceDoNotOverflowTheStack() {
    var left = new AtomicInteger(1_000_000);
    assertThat(Async.repeat(() -> completedFuture(left.decrementAndGet() > 0))).isCompleted();
  }
}

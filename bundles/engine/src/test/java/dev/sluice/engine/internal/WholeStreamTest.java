package dev.sluice.engine.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.flow.StepWarnings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceLock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A stream that is not split is a job of one part. */
@Execution(ExecutionMode.CONCURRENT)
@ResourceLock("engine")
class WholeStreamTest {
  /** Far more than any step here needs, unless it hangs. */
  private static final Duration LIMIT = Duration.ofSeconds(2);

  private final Rig rig = new Rig();

  private record Text(String text) implements Stored {
    @Override
    public String location() {
      return "text:" + text;
    }

    @Override
    public String version() {
      return "1";
    }

    @Override
    public long length() {
      return text.length();
    }

    @Override
    public ByteBuffer read(long position, int count) {
      return UTF_8.encode(text.substring((int) position, (int) position + count));
    }
  }

  private static ByteStream file(String text) {
    return ByteStreams.of(Metadata.named(text), new Text(text), 0);
  }

  @AfterEach
  void leavesNothingBehind() {
    rig.close();
  }

  private AtomicInteger failingOnce() {
    var attempts = new AtomicInteger();
    rig.text(
        "flaky",
        text ->
            attempts.incrementAndGet() == 1
                ? failedFuture(new IOException("not now"))
                : completedFuture(text));
    return attempts;
  }

  @ParameterizedTest
  @ValueSource(strings = {"abc", ""})
  void fileIsReadAgainForARetry(String text) {
    AtomicInteger attempts = failingOnce();

    Transfer transfer = rig.start(Rig.steps("flaky wrap").withRetries(1), file(text));
    Async.await(transfer.done());

    assertThat(rig.committed).containsExactly("(" + text + ")");
    assertThat(attempts).hasValue(2);
    assertThat(transfer.bytesIn()).isEqualTo(text.length());
  }

  @Test
  void streamThatCannotBeReadAgainGetsOneAttempt() {
    AtomicInteger attempts = failingOnce();

    Transfer transfer = rig.start(Rig.steps("flaky").withRetries(3), Rig.input("abc"));

    assertThatThrownBy(() -> Async.await(transfer.done())).hasMessage("not now");
    assertThat(attempts).hasValue(1);
  }

  @Test
  void timeoutEndsAStepThatHangs() {
    rig.text("stuck", text -> new CompletableFuture<>());

    Transfer transfer =
        rig.start(Rig.steps("stuck").withTimeout(Duration.ofMillis(10)), Rig.input("abc"));

    assertThatThrownBy(() -> Async.await(transfer.done())).hasMessage("timed out after 0.01 s");
  }

  @Test
  void timeoutEndsAStepWhoseAnswerNeverBegins() {
    Transform silent =
        input -> {
          var answer = new CompletableFuture<Metadata>();
          return new ForwardingStream(input) {
            @Override
            public CompletableFuture<Metadata> settledMetadata() {
              return answer;
            }

            @Override
            public void cancel(Throwable reason) {
              answer.completeExceptionally(reason);
            }
          };
        };
    rig.add("silent", silent);

    try (Pipeline pipeline =
        rig.engine.pipeline(Rig.steps("silent").withTimeout(Duration.ofMillis(10)))) {
      Transfer transfer =
          pipeline.run(file("a"), stream -> stream.settledMetadata().thenAccept(settled -> {}));

      assertThatThrownBy(() -> Async.await(transfer.done())).hasMessage("timed out after 0.01 s");
    }
  }

  @Test
  void waitingForTheSinkIsNotOnTheClock() {
    Sink late =
        stream ->
            Async.after(LIMIT.plusMillis(200))
                .thenCompose(unused -> ByteStreams.readAll(stream, 9))
                .thenAccept(bytes -> rig.committed.add(new String(bytes, UTF_8)));

    try (Pipeline pipeline = rig.engine.pipeline(Rig.steps("upper").withTimeout(LIMIT))) {
      Async.await(pipeline.run(file("a"), late).done());
    }

    assertThat(rig.committed).containsExactly("A");
  }

  @Test
  void partThatHangsWithinAnotherCostsOnlyItself() {
    rig.text(
        "stuck-x", text -> text.equals("x") ? new CompletableFuture<>() : completedFuture(text));

    Transfer transfer =
        rig.start(
            Rig.steps("split:3 split:1 stuck-x join join")
                .withTimeout(LIMIT)
                .withPolicy(CompletionPolicy.parse("lenient")),
            Rig.input("axbcde"));
    Async.await(transfer.done());

    assertThat(rig.committed).containsExactly("abcde");
    assertThat(transfer.missing()).singleElement().asString().contains("timed out");
  }

  @ParameterizedTest
  @CsvSource({
    "unsafe, 0",
    "split:1 unsafe join upper, 0",
    "unsafe join, 0",
    "unsafe split:1 join, 1",
    "split:1 join unsafe, 1",
    "join unsafe, 1"
  })
  void commandThatTheTimeoutCannotReachDrawsAWarning(String steps, int warnings) {
    rig.text("unsafe", CompletableFuture::completedFuture);

    assertThat(StepWarnings.about(Rig.steps(steps).withTimeout(LIMIT), rig.engine.plugins()))
        .hasSize(warnings);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"unsafe", "split:1 unsafe join", "unsafe split:1 join", "split:1 join unsafe"})
  void filesOfAJobShareOneLaneForEachCore(String steps) {
    int cores = Runtime.getRuntime().availableProcessors();
    var running = new AtomicInteger();
    var most = new AtomicInteger();
    var gate = new CompletableFuture<Void>();
    rig.text(
        "unsafe",
        text -> {
          most.accumulateAndGet(running.incrementAndGet(), Math::max);
          return gate.thenCompose(unused -> Async.after(Duration.ofMillis(1)))
              .thenRun(running::decrementAndGet)
              .thenApply(unused -> text);
        });

    List<CompletableFuture<Void>> all = startMany(steps, 5 * cores, () -> file("ab"));
    await().until(() -> running.get() >= cores);
    gate.complete(null);

    Async.await(Async.all(all));
    assertThat(most).hasValue(cores);
  }

  @Test
  void streamsThatPeersSendDoNotWaitForEachOther() {
    var running = new AtomicInteger();
    var gate = new CompletableFuture<Void>();
    rig.text(
        "unsafe",
        text -> {
          running.incrementAndGet();
          return gate.thenApply(unused -> text);
        });
    int count = 5 * Runtime.getRuntime().availableProcessors();

    List<CompletableFuture<Void>> all = startMany("unsafe", count, () -> Rig.input("ab"));

    await().until(() -> running.get() == count);
    gate.complete(null);
    Async.await(Async.all(all));
  }

  @Test
  void laneIsFreeWhileTheSinkCommits() {
    var read = new AtomicInteger();
    var commit = new CompletableFuture<Void>();
    Sink slow =
        stream ->
            ByteStreams.readAll(stream, 9)
                .thenRun(read::incrementAndGet)
                .thenCompose(unused -> commit);
    try (Pipeline pipeline = rig.engine.pipeline(Rig.steps("upper").withJobs(1))) {
      Stream.of("a", "b", "c").forEach(text -> pipeline.run(file(text), slow));
    }

    await().until(() -> read.get() == 3);
    commit.complete(null);
    await().until(rig.engine.transfers()::isEmpty);
  }

  @Test
  void refusalPassesAStepThatKnowsNothingOfIt() {
    var refusal = new CompletableFuture<Metadata>();
    Transform call =
        input ->
            new ForwardingStream(input) {
              @Override
              public CompletableFuture<Metadata> settledMetadata() {
                return refusal;
              }
            };
    rig.add("call", call);
    var asked = new CompletableFuture<CompletableFuture<Metadata>>();
    Transfer transfer;
    try (Pipeline pipeline = rig.engine.pipeline(Rig.steps("call upper wrap"))) {
      transfer =
          pipeline.run(
              Rig.input("a"),
              stream -> {
                asked.complete(stream.settledMetadata());
                return asked.join().thenAccept(settled -> {});
              });
    }

    assertThat(asked.join()).isNotDone();
    refusal.completeExceptionally(new StreamException("429"));
    assertThatThrownBy(() -> Async.await(transfer.done())).hasMessage("429");
  }

  private List<CompletableFuture<Void>> startMany(
      String steps, int count, Supplier<ByteStream> input) {
    Sink nowhere = stream -> ByteStreams.readAll(stream, 100).thenAccept(unused -> {});
    try (Pipeline pipeline = rig.engine.pipeline(Rig.steps(steps))) {
      return Stream.generate(() -> pipeline.run(input.get(), nowhere).done()).limit(count).toList();
    }
  }
}

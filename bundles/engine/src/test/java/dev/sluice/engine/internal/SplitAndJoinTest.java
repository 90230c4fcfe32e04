package dev.sluice.engine.internal;

import static dev.sluice.engine.internal.Rig.input;
import static dev.sluice.engine.internal.Rig.steps;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LowerChars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SplitAndJoinTest {
  private final Rig rig = new Rig();

  @AfterEach
  void leavesNothingBehind() {
    rig.close();
  }

  @ParameterizedTest
  @CsvSource({
    "'', abcdef",
    "upper wrap, (ABCDEF)",
    "split:2 wrap join, (ab)(cd)(ef)",
    "split:4 split:2 wrap join wrap join, ((ab)(cd))((ef))",
    "split:3 wrap join split:5 wrap join, ((abc))((def))",
    "split:4 wrap, (abcd)|(ef)",
    "split:4 split:1 upper, A|B|C|D|E|F",
    "split:4 split:2 wrap join, (ab)(cd)|(ef)",
    "SPLIT:3 Upper JOIN, ABCDEF"
  })
  void splitsAndJoinsNestLikeBrackets(String steps, String expected) {
    assertThat(rig.run(steps, "abcdef")).isEqualTo(expected);
  }

  @Test
  void resultThatIsBeingReadWhenALaterPartFailsGivesThatPartsReason() {
    var second = new CompletableFuture<String>();
    var joining = new CompletableFuture<Parts>();
    var output = new StreamPipe(Metadata.named("out"), 1);
    rig.text("slow-b", text -> text.equals("b") ? second : completedFuture(text.repeat(5000)));
    rig.add(
        "join:held",
        (Join)
            (whole, parts) -> {
              joining.complete(parts);
              return output.stream();
            });
    Transfer transfer = rig.start(steps("split:1 slow-b join:held"), input("ab"));
    ByteStream first = joining.join().next().join().orElseThrow();

    second.completeExceptionally(new StreamException("the real reason"));
    await().until(() -> rig.spooler.bytesInMemory() == 0);
    assertThatThrownBy(() -> Async.await(first.read(1))).hasMessageContaining("the real reason");
    output.fail(new StreamException("the end"));
    await().until(transfer.done()::isDone);
  }

  @Test
  void unjoinedPartsAreNumbered() {
    rig.run("split:4", "abcdef");
    assertThat(rig.names).containsExactly("in-000001.txt", "in-000002.txt");
  }

  @Property(seed = "7", tries = 60)
  void orderSurvivesAnyTimingAndSpilling(
      @ForAll @LowerChars @StringLength(max = 120) String text,
      @ForAll @IntRange(min = 1, max = 9) int outer,
      @ForAll @IntRange(min = 1, max = 9) int inner,
      @ForAll @IntRange(max = 2000) int memory) {
    var small = new Spooler(memory, Path.of("target", "spool"), 1 << 20);
    try (var own = new Rig(small, Duration.ofMinutes(1))) {
      own.text(
          "late",
          part ->
              Async.after(Duration.ofNanos(Math.floorMod(part.hashCode(), 7) * 100_000L))
                  .thenApply(unused -> part));
      String steps = "split:%d split:%d late upper join late join".formatted(outer, inner);
      assertThat(own.run(steps, text)).isEqualTo(text.toUpperCase(Locale.ROOT));
    }
  }

  @Test
  void everyCoreGetsAPartAndNoMore() {
    int cores = Runtime.getRuntime().availableProcessors();
    var started = new AtomicInteger();
    var gate = new CompletableFuture<Void>();
    rig.text(
        "gate",
        text -> {
          started.incrementAndGet();
          return gate.thenApply(unused -> text);
        });
    Transfer transfer = rig.start(steps("split:1 gate join"), input("a".repeat(cores + 100)));
    await().until(() -> started.get() >= cores && transfer.bytesIn() > cores + 2);
    assertThat(started).hasValue(cores);
    gate.complete(null);
    Async.await(transfer.done());
    assertThat(transfer.parts()).isEqualTo(cores + 100);
  }

  @Test
  void oneSlowPartStopsTheSplitAtTheWindow() {
    int window = Math.max(256, 3 * Runtime.getRuntime().availableProcessors());
    var slow = new CompletableFuture<String>();
    rig.text("slow-a", text -> text.equals("a") ? slow : completedFuture(text));
    Transfer transfer = rig.start(steps("split:1 slow-a join"), input("a" + "b".repeat(5000)));
    await().until(() -> transfer.parts() == window - 1);
    assertThat(transfer.bytesIn()).isEqualTo(window);
    slow.complete("A");
    Async.await(transfer.done());
    assertThat(rig.committed).containsExactly("A" + "b".repeat(5000));
  }

  @Test
  void outputStartsBeforeTheInputEnds() {
    var source = new StreamPipe(Metadata.named("live"), 100);
    Transfer transfer = rig.start(steps("split:2 upper join"), source.stream());
    source.write(UTF_8.encode("abcd"));
    await().until(() -> transfer.bytesOut() == 4);
    assertThat(rig.committed).isEmpty();
    source.complete();
    Async.await(transfer.done());
    assertThat(rig.committed).containsExactly("ABCD");
  }

  @Test
  void strictFailureNamesThePartAndCancelsTheSource() {
    var source = new StreamPipe(Metadata.named("live"), 100);
    source.write(UTF_8.encode("abcdefgx"));
    Transfer transfer = rig.start(steps("split:4 split:2 no-x join join"), source.stream());
    assertThatThrownBy(() -> Async.await(transfer.done())).hasMessage("part 2: part 2: an x");
    assertThat(source.cancelled()).isCompleted();
    assertThat(rig.committed).isEmpty();
  }

  @Test
  void lenientListsExactlyWhatIsMissing() {
    var spec =
        steps("split:4 split:2 no-x join join").withPolicy(CompletionPolicy.parse("lenient"));
    Transfer transfer = rig.start(spec, input("abcxxxxxefgh"));
    Async.await(transfer.done());
    assertThat(rig.committed).containsExactly("abefgh");
    assertThat(transfer.missing()).hasSize(2).startsWith("part 1: part 2: an x");
    assertThat(transfer.missing().get(1)).startsWith("part 2: 0 of 2 parts succeeded");
  }

  @ParameterizedTest
  @CsvSource({
    "lenient, xxxx, false",
    "best-effort, xxxx, true",
    "quorum=0.75, abcx, true",
    "quorum=0.76, abcx, false"
  })
  void policyDecidesTheWhole(String policy, String text, boolean commits) {
    var spec = steps("split:1 no-x join").withPolicy(CompletionPolicy.parse(policy));
    assertThat(rig.start(spec, input(text)).done().handle((v, e) -> e == null).join())
        .isEqualTo(commits);
    assertThat(rig.committed).hasSize(commits ? 1 : 0);
  }

  @Test
  void noPolicyHidesAFailedSource() {
    var source = new StreamPipe(Metadata.named("live"), 100);
    var spec = steps("split:2 upper join").withPolicy(CompletionPolicy.parse("best-effort"));
    Transfer transfer = rig.start(spec, source.stream());
    source.write(UTF_8.encode("ab"));
    await().until(() -> transfer.bytesOut() == 2);
    source.fail(new IOException("cable cut"));
    assertThatThrownBy(() -> Async.await(transfer.done())).hasMessage("cable cut");
    assertThat(rig.committed).isEmpty();
  }

  @Test
  void noPolicyExcusesAFullSpool() {
    try (var cramped = new Rig(new Spooler(0, Path.of("target", "spool"), 8), Duration.ZERO)) {
      cramped.text("grow-b", text -> completedFuture(text.equals("b") ? "b".repeat(9) : text));
      var spec = steps("split:1 grow-b join").withPolicy(CompletionPolicy.parse("best-effort"));

      Transfer transfer = cramped.start(spec, input("abc"));

      assertThatThrownBy(() -> Async.await(transfer.done()))
          .hasMessageContaining("sluice.spool.quota")
          .matches(OutageException::explains);
      assertThat(cramped.committed).isEmpty();
    }
  }

  @Test
  void retriedPartAppearsOnce() {
    var attempts = new AtomicInteger();
    rig.text(
        "flaky",
        text ->
            text.equals("b") && attempts.incrementAndGet() < 2
                ? failedFuture(new IOException("not now"))
                : completedFuture(text));
    Async.await(rig.start(steps("split:1 flaky join").withRetries(1), input("abc")).done());
    assertThat(rig.committed).containsExactly("abc");
    assertThat(attempts).hasValue(2);
  }

  @Test
  void cancelReachesRunningPartsAndTheSource() {
    var source = new StreamPipe(Metadata.named("live"), 100);
    var running = new CompletableFuture<Void>();
    rig.text(
        "stuck",
        text -> {
          running.complete(null);
          return new CompletableFuture<>();
        });
    Transfer transfer = rig.start(steps("split:2 stuck join"), source.stream());
    source.write(UTF_8.encode("ab"));
    running.join();
    transfer.cancel("enough");
    assertThatThrownBy(() -> Async.await(transfer.done()))
        .isInstanceOf(CancelledException.class)
        .hasMessage("enough");
    await().until(source.cancelled()::isDone);
  }

  @Test
  void stepThatThrowsFailsOnlyItsStream() {
    Transform broken =
        input -> {
          throw new NoClassDefFoundError("Gone");
        };
    rig.add("broken", broken);
    assertThatThrownBy(() -> rig.run("split:1 broken join", "ab")).hasMessageContaining("Gone");
    assertThat(rig.run("split:1 upper join", "ab")).isEqualTo("AB");
  }
}

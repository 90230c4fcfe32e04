package dev.sluice.protocol.pipestream.simulation;

import static dev.sluice.protocol.pipestream.simulation.Cluster.steps;
import static dev.sluice.protocol.pipestream.simulation.Cluster.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import java.io.IOException;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorkerPoolTest {
  private final Cluster cluster = new Cluster(1);
  private String one;
  private String two;

  @BeforeEach
  void startWorkers() throws IOException {
    one = cluster.worker(1);
    two = cluster.worker(2);
    cluster.step(
        "no-x",
        (metadata, text) -> {
          if (text.contains("x")) {
            throw new StreamException("an x");
          }
          return text;
        });
  }

  @AfterEach
  void leavesNothingBehind() {
    cluster.close();
  }

  @ParameterizedTest
  @CsvSource({
    "upper, ABCDEF",
    "'split:bytes,size=2 upper join', ABCDEF",
    "'split:bytes,size=4 split:bytes,size=1 upper join join', ABCDEF",
    "'split:bytes,size=4 split:bytes,size=3 upper', ABC|D|EF"
  })
  void workersGiveWhatTheEngineWouldAlsoThroughARelay(String steps, String expected)
      throws IOException {
    assertThat(cluster.run(steps(steps, one, two), "abcdef")).isEqualTo(expected);
    assertThat(cluster.run(steps(steps, cluster.worker(3, one, two)), "abcdef"))
        .isEqualTo(expected);
  }

  @Test
  void largePartsGoInChunksAndLargeStreamsAsSequences() {
    String large = "abcdefg".repeat(1_400_000);
    String expected = large.toUpperCase(Locale.ROOT);
    assertThat(cluster.run(steps("split:bytes,size=9MiB upper join", one), large).equals(expected))
        .isTrue();
    assertThat(cluster.run(steps("upper", one), large).equals(expected)).isTrue();
  }

  @Test
  void workersThatPointAtEachOtherAreStopped() throws IOException {
    cluster.worker(3, "127.0.0.1:4");
    String start = cluster.worker(4, "127.0.0.1:3");
    cluster.step("same", (metadata, text) -> text);
    var stream = new StreamPipe(Metadata.named("endless"), 9);
    stream.write(UTF_8.encode("a"));
    assertThatThrownBy(
            () -> Async.await(cluster.start(steps("same", start), stream.stream()).done()))
        .hasMessageContaining("more than 7 deep");
  }

  @Test
  void nestedPartsThatAreMissingAreListedAtTheCaller() {
    var spec =
        steps("split:bytes,size=4 split:bytes,size=2 no-x join join", one)
            .withPolicy(CompletionPolicy.parse("lenient"));
    Transfer transfer = cluster.start(spec, text("abcdefxh"));
    Async.await(transfer.done());
    assertThat(cluster.committed).containsExactly("abcdef");
    assertThat(transfer.missing()).containsExactly("part 2: part 2: an x");
  }

  @ParameterizedTest
  @ValueSource(chars = {'b', 'B'})
  void damagedPartOrResultFailsByItsChecksumAndARetryMendsIt(char last) {
    var damage = new AtomicInteger();
    cluster.network.tamper =
        bytes ->
            bytes[bytes.length - 1] ^=
                (byte) (bytes[bytes.length - 1] == last && damage.incrementAndGet() <= 2 ? 1 : 0);
    var spec = steps("split:bytes,size=1 upper join", one);
    assertThatThrownBy(() -> cluster.run(spec, "abc"))
        .hasMessageContainingAll("part 2", "checksum is wrong");
    assertThat(cluster.run(spec.withRetries(1), "abc")).isEqualTo("ABC");
  }

  @Test
  void unknownStepFailsTheWholeWhateverThePolicy() {
    var spec =
        steps("split:bytes,size=1 uper join", one)
            .withPolicy(CompletionPolicy.parse("best-effort"));
    assertThatThrownBy(() -> cluster.run(spec, "ab"))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("\"upper\"?");
  }

  @Test
  void stalledWorkersPartsMoveAndItIsTakenBack() {
    var first = new AtomicBoolean(true);
    cluster.step(
        "stall",
        (metadata, text) -> {
          if (first.getAndSet(false)) {
            cluster.network.silence(1);
            cluster.network.silence(2);
          }
          return text;
        });
    String input = "abcdefghij".repeat(5);
    assertThat(cluster.run(steps("split:bytes,size=1 stall join", one, two), input))
        .isEqualTo(input);
    assertThat(cluster.providers.counters().get("pipestream.parts.moved")).isPositive();
  }

  @Test
  void drainingWorkerHandsOverInMidJob() {
    var source = new StreamPipe(Metadata.named("live"), 100);
    Transfer transfer =
        cluster.start(steps("split:bytes,size=1 upper join", one, two), source.stream());
    source.write(UTF_8.encode("abcdefgh"));
    await().until(() -> transfer.bytesOut() >= 7);
    var drained = CompletableFuture.runAsync(cluster.servers.get(0)::close);
    int more = 0;
    for (; !drained.isDone(); more++) {
      source.write(UTF_8.encode("z")).join();
    }
    source.complete();
    Async.await(transfer.done());
    assertThat(cluster.committed).containsExactly("ABCDEFGH" + "Z".repeat(more));
  }

  @Test
  void lostConnectionsAndFailedPartsEndInTheRightOutputOrAnHonestFailure() {
    var random = new Random(9);
    var dice = new Random(10);
    cluster.step(
        "risky",
        (metadata, text) -> {
          if (dice.nextInt(40) == 0) {
            cluster.network.cut(1 + dice.nextInt(2));
          }
          return text;
        });
    for (int trial = 0; trial < 150; trial++) {
      String input =
          random
              .ints(1 + random.nextInt(40), 'a', 'y' + 1)
              .mapToObj(Character::toString)
              .collect(Collectors.joining());
      var spec =
          steps(
              "split:bytes,size=%d split:bytes,size=2 risky no-x upper join join"
                  .formatted(2 + random.nextInt(6)),
              one,
              two);
      if (input.contains("x")) {
        assertThatThrownBy(() -> cluster.run(spec, input)).hasMessageContaining("an x");
        assertThat(cluster.committed).isEmpty();
      } else {
        assertThat(cluster.run(spec, input)).isEqualTo(input.toUpperCase(Locale.ROOT));
      }
      cluster.awaitQuiet();
    }
    assertThat(cluster.providers.counters().get("pipestream.parts.moved")).isPositive();
  }
}

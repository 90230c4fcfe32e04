package dev.sluice.engine.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.Rate;
import dev.sluice.api.route.Tally;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.BusyException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.OutageException;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PaceAndTallyTest {
  @Test
  void theRateHoldsOverAllStreamsAndCountsRetries() {
    try (var rig = new Rig()) {
      var starts = new CopyOnWriteArrayList<Long>();
      rig.text(
          "shaky",
          text -> {
            starts.add(System.nanoTime());
            return starts.size() == 3
                ? failedFuture(new IOException("once"))
                : completedFuture(text);
          });
      long began = System.nanoTime();
      try (Pipeline pipeline =
          rig.engine.pipeline(
              Rig.steps("split:1 shaky join").withRetries(1).withRate(Rate.parse("1200/m")))) {
        Sink nowhere = stream -> ByteStreams.readAll(stream, 100).thenAccept(unused -> {});
        Async.await(
            Async.all(
                Stream.of("abcde", "fghij")
                    .map(text -> pipeline.run(Rig.input(text), nowhere).done())
                    .toList()));
      }
      assertThat(starts).hasSize(11);
      assertThat(Collections.max(starts) - began)
          .isGreaterThanOrEqualTo(Duration.ofMillis(500).toNanos());
    }
  }

  @Test
  void aServerThatAsksForHoursIsAnOutageThatNoPolicyExcuses() {
    try (var rig = new Rig()) {
      rig.text(
          "busy",
          text -> failedFuture(new BusyException("429", null, Optional.of(Duration.ofHours(2)))));
      Transfer transfer =
          rig.start(
              Rig.steps("split:1 busy join").withPolicy(CompletionPolicy.usual(true)),
              Rig.input("ab"));
      assertThatThrownBy(() -> Async.await(transfer.done()))
          .hasMessageContaining("a pause of 120 minutes")
          .matches(OutageException::explains);
    }
  }

  @Test
  void theTallyCountsPartsThatAreDoneAndNotThoseThatWereRead() {
    try (var rig = new Rig()) {
      var held = new CompletableFuture<String>();
      rig.text(
          "slow",
          text ->
              text.equals("a")
                  ? completedFuture(text)
                  : text.equals("x") ? failedFuture(new IOException("an x")) : held);
      Transfer transfer =
          rig.start(
              Rig.steps("split:1 slow join").withPolicy(CompletionPolicy.usual(true)).withJobs(3),
              Rig.input("xabb"));
      await()
          .untilAsserted(
              () ->
                  assertThat(transfer.tally())
                      .isEqualTo(new Tally(2, 0, OptionalLong.of(4), 1, 3, Map.of())));
      held.complete("b");
      Async.await(transfer.done());
    }
  }
}

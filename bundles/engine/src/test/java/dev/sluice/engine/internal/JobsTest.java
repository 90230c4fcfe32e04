package dev.sluice.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JobsTest {
  @Test
  void jobsBoundThePartsOfAllStreamsTogether() {
    try (var rig = new Rig()) {
      var started = new LinkedBlockingQueue<Runnable>();
      var running = new AtomicInteger();
      var most = new AtomicInteger();
      rig.text(
          "hold",
          text -> {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            var result = new CompletableFuture<String>();
            started.add(
                () -> {
                  running.decrementAndGet();
                  result.complete(text);
                });
            return result;
          });
      try (Pipeline pipeline = rig.engine.pipeline(Rig.steps("split:1 hold join").withJobs(5))) {
        Sink nowhere = stream -> ByteStreams.readAll(stream, 100).thenAccept(unused -> {});
        CompletableFuture<Void> done =
            Async.all(
                Stream.of("abcdefgh", "ijklmnop")
                    .map(text -> pipeline.run(Rig.input(text), nowhere).done())
                    .toList());
        await().until(() -> running.get() == 5);
        await()
            .until(
                () -> {
                  Optional.ofNullable(started.poll()).ifPresent(Runnable::run);
                  return done.isDone();
                });
        Async.await(done);
      }
      assertThat(most).hasValue(5);
    }
  }

  @Test
  void aLenientJobGoesOnPastAPartThatTheSinkRefuses() {
    try (var rig = new Rig();
        Pipeline pipeline =
            rig.engine.pipeline(
                Rig.steps("split:1").withPolicy(CompletionPolicy.parse("lenient")))) {
      var kept = new StringBuilder();
      Transfer transfer =
          pipeline.run(
              Rig.input("axb"),
              stream ->
                  ByteStreams.readAll(stream, 1)
                      .thenAccept(
                          part -> {
                            if (part[0] == 'x') {
                              throw new StreamException("no room");
                            }
                            kept.append((char) part[0]);
                          }));
      Async.await(transfer.done());
      assertThat(kept).hasToString("ab");
      assertThat(transfer.missing())
          .singleElement()
          .asString()
          .contains("in-000002.txt", "no room");
    }
  }
}

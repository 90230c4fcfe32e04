package dev.sluice.connector.file.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Selection;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class WatchedFolderTest extends Endpoints {
  private final List<String> taken = new CopyOnWriteArrayList<>();
  private final List<Runnable> stops = new ArrayList<>();
  private Source source;

  private void watch(Function<String, CompletableFuture<Void>> outcome) throws IOException {
    watch("", outcome);
  }

  private void watch(String options, Function<String, CompletableFuture<Void>> outcome)
      throws IOException {
    source = source("file:in/?settle=100ms" + options, Source.Mode.CONTINUOUS);
    CompletableFuture<Void> ended =
        source.start(
            stream ->
                ByteStreams.readAll(stream, 100)
                    .thenApply(bytes -> new String(bytes, UTF_8))
                    .thenCompose(text -> taken.add(text) ? outcome.apply(text) : null));
    stops.add(source::close);
    stops.add(ended::join);
  }

  private void awaitFile(String name) {
    await().until(() -> Files.exists(base.resolve(name)));
  }

  @AfterEach
  void stop() {
    stops.forEach(Runnable::run);
  }

  @Test
  void filesAreShelvedByOutcomeAndTemporaryOnesAreLeftAlone() throws IOException {
    for (String name :
        List.of(".hidden", ".git/a", "a.tmp", "b.PART", "c~", "done/x/good", "x/good", "bad")) {
      create("in/" + name, name);
    }
    watch(
        text ->
            text.equals("bad") ? failedFuture(new IOException("no good")) : completedFuture(null));
    awaitFile("in/failed/bad");
    await().until(() -> Files.notExists(base.resolve("in/x/good")));
    assertThat(taken).containsExactlyInAnyOrder("x/good", "bad");
    assertThat(base.resolve("in/failed/bad.reason.txt")).hasContent("no good");
    assertThat(base.resolve("in/done/x/good")).hasContent("done/x/good");
    assertThat(base.resolve("in/done/x").toFile().list()).hasSize(2);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void fileIsLeftWhileItsWriterPauses() throws IOException {
    watch(text -> completedFuture(null));
    try (OutputStream slow = Files.newOutputStream(base.resolve("in/a"))) {
      slow.write("first ".getBytes(UTF_8));
      create("in/b", "later");
      awaitFile("in/done/b");
      slow.write("second".getBytes(UTF_8));
    }
    awaitFile("in/done/a");
    assertThat(taken).containsExactly("later", "first second");
  }

  @Test
  void fileIsTriedAgainThroughAnOutageUntilThePatienceEnds() throws IOException {
    create("in/lucky", "lucky");
    create("in/doomed", "doomed");
    watch(
        "&patience=500ms",
        text ->
            text.equals("lucky") && Collections.frequency(taken, text) > 1
                ? completedFuture(null)
                : failedFuture(StreamException.in("the sink", new OutageException("down", null))));
    awaitFile("in/done/lucky");
    awaitFile("in/failed/doomed");
    assertThat(taken).containsExactlyInAnyOrder("lucky", "lucky", "doomed", "doomed");
  }

  @Test
  void latestFailedFileOfAnEarlierRunIsTakenBack() throws IOException {
    create("in/failed/x/a", "older");
    Files.setLastModifiedTime(create("in/failed/x/a.reason.txt", "bad"), FileTime.fromMillis(0));
    create("in/failed/x/a.20261224T101500123Z", "newer");
    create("in/failed/x/a.20261224T101500123Z.reason.txt", "bad");
    create("in/failed/removed.reason.txt", "bad");
    watch(text -> completedFuture(null));
    await().until(() -> source.canRetry("x/a"));
    assertThat(source.canRetry("removed")).isFalse();
    assertThat(source.retry("x/a")).isTrue();
    awaitFile("in/done/x/a");
    assertThat(taken).containsExactly("newer");
    assertThat(base.resolve("in/failed/x").toFile().list()).containsOnly("a", "a.reason.txt");
  }

  @Test
  void filesThatWaitTheirTurnAreNamedAlsoIfTheyCameLater() throws IOException {
    var commit = new CompletableFuture<Void>();
    for (int i = 0; i < FileSource.UNDER_WAY; i++) {
      create("in/a" + i, "");
    }
    create("in/b", "");
    watch(text -> commit);
    await().until(() -> source.queued().equals(List.of("b")));
    create("in/a", "");
    await().until(() -> source.queued().equals(List.of("b", "a")));
    commit.complete(null);
    awaitFile("in/done/a");
    assertThat(source.queued()).isEmpty();
  }

  @Test
  void quietFolderIsWokenByAnArrivalBelowIt() throws IOException {
    Path below = Files.createDirectories(base.resolve("in/x"));
    var arrivals =
        new Arrivals(
            base.resolve("in"),
            any -> false,
            new Selection(Options.parse(new FileConnector().options(), Map.of(), base)),
            Duration.ZERO);
    arrivals.scan(any -> true);
    assertThat(arrivals.quietFolders()).as("its time could still be that of an arrival").isEmpty();
    Files.setLastModifiedTime(below, FileTime.fromMillis(0));
    Files.setLastModifiedTime(base.resolve("in"), FileTime.fromMillis(0));
    arrivals.scan(any -> true);
    CompletableFuture<Void> woken =
        new Lookout().untilChanged(arrivals.quietFolders().orElseThrow());
    await().during(Duration.ofMillis(300)).until(() -> !woken.isDone());
    create("in/x/a", "");
    await().atMost(Duration.ofSeconds(4)).until(woken::isDone);
  }

  @Test
  void fileReplacedWhileUnderWayIsTakenAgain() throws IOException {
    var commit = new CompletableFuture<Void>();
    watch(text -> commit);
    create("in/a", "old");
    await().until(() -> !taken.isEmpty());
    create("in/a", "newer");
    commit.complete(null);
    awaitFile("in/done/a");
    assertThat(taken).containsExactly("old", "newer");
  }

  @Test
  void successorTakesNothingThatItsPredecessorHasUnderWay() throws IOException {
    var commit = new CompletableFuture<Void>();
    watch(text -> commit);
    create("in/a", "a");
    await().until(() -> !taken.isEmpty());
    stops.get(0).run();
    watch(text -> completedFuture(null));
    create("in/b", "b");
    await().during(Duration.ofMillis(600)).until(() -> taken.size() == 1);
    commit.complete(null);
    awaitFile("in/done/b");
    assertThat(taken).containsExactly("a", "b");
  }

  @Test
  void draftsOfAKilledProcessAreSweptAndLiveOnesAreNot() throws IOException {
    Files.setLastModifiedTime(
        create("out/.sluice-000000000000000a.part", ""), FileTime.fromMillis(0));
    create("out/.sluice-000000000000000b.part", "");
    sink("out/", Sink.Mode.MANY).close();
    assertThat(files()).containsExactly("out/.sluice-000000000000000b.part");
  }
}

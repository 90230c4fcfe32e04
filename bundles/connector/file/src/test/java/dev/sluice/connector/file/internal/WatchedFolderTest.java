package dev.sluice.connector.file.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class WatchedFolderTest extends Endpoints {
  private final List<String> taken = new CopyOnWriteArrayList<>();
  private final List<Runnable> stops = new ArrayList<>();

  private void watch(Function<String, CompletableFuture<Void>> outcome) throws IOException {
    watch("", outcome);
  }

  private void watch(String options, Function<String, CompletableFuture<Void>> outcome)
      throws IOException {
    Source source = source("file:in/?settle=100ms" + options, Source.Mode.CONTINUOUS);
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

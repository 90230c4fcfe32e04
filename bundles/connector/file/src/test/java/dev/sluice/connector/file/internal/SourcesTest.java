package dev.sluice.connector.file.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourcesTest extends Endpoints {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 262_144, 5_000_001})
  void aFileArrivesWhole(int length) throws IOException {
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    Path file = Files.write(base.resolve("a b"), bytes);
    Async.await(source(file.toUri().toString()).start(sink("new/copy", Sink.Mode.ONE)));
    assertThat(Files.mismatch(file, base.resolve("new/copy"))).isEqualTo(-1);
  }

  @Test
  void aFileThatShrinksFails() throws IOException {
    Path file = Files.write(base.resolve("a.CSV"), new byte[5_000_000]);
    ByteStream stream = first(source("a.CSV"));
    assertThat(stream.metadata().withAttributes(Map.of()))
        .isEqualTo(Metadata.named("a.CSV").withContentType("text/csv").withLength(5_000_000));
    Files.write(file, new byte[1]);
    assertThatThrownBy(() -> Async.await(ByteStreams.readAll(stream, 5_000_000)))
        .hasMessageContaining("a.CSV: it shrank");
  }

  @Test
  void aFileThatIsOverwrittenInPlaceFails() throws IOException {
    Path file = Files.write(base.resolve("a"), new byte[5_000_000]);
    Files.setLastModifiedTime(file, FileTime.fromMillis(0));
    ByteStream stream = first(source("a"));
    Files.write(file, new byte[] {1}, StandardOpenOption.WRITE);
    assertThatThrownBy(() -> Async.await(ByteStreams.readAll(stream, 5_000_000)))
        .hasMessageContaining("changed while it was being read");
  }

  @Test
  void aLogThatGrowsOrIsRotatedIsReadAsItWas() throws IOException {
    Path file = Files.write(base.resolve("a"), new byte[5_000_000]);
    ByteStream grown = first(source("a"));
    Files.write(file, new byte[1], StandardOpenOption.APPEND);
    assertThat(Async.await(ByteStreams.readAll(grown, 6_000_000))).hasSize(5_000_000);

    ByteStream rotated = first(source("a"));
    Files.move(file, base.resolve("a.1"));
    Files.write(file, new byte[1]);
    assertThat(Async.await(ByteStreams.readAll(rotated, 6_000_000))).hasSize(5_000_001);
  }

  @Test
  void stdinIsHandedOnAsItArrives() throws IOException {
    InputStream real = System.in;
    try (var typed = new PipedOutputStream()) {
      System.setIn(new PipedInputStream(typed));
      ByteStream stream = first(source("-"));
      typed.write(new byte[3]);
      typed.flush();
      assertThat(stream.read(10).join().orElseThrow().remaining()).isEqualTo(3);
    } finally {
      System.setIn(real);
    }
  }

  @Test
  void aFifoWorksAtBothEnds() throws Exception {
    assertThat(new ProcessBuilder("mkfifo", base.resolve("fifo").toString()).start().waitFor())
        .isZero();
    var read = source("fifo").start(sink("copy", Sink.Mode.ONE));
    try (Sink fifo = sink("fifo", Sink.Mode.MANY)) {
      fifo.write(stream("a", "one "));
      Async.await(fifo.write(stream("b", "two")));
    }
    Async.await(read);
    assertThat(base.resolve("copy")).hasContent("one two");
  }

  @Test
  void aFolderComesSortedAndBoundedAndOutlivesFailures() throws IOException {
    List<String> names = IntStream.range(10, 100).mapToObj(i -> i / 10 + "/" + i).toList();
    for (String name : names) {
      create("in/" + name, name);
    }
    var seen = new CopyOnWriteArrayList<String>();
    var gate = new CompletableFuture<Void>();
    var done =
        source("in")
            .start(
                stream -> {
                  seen.add(stream.metadata().name());
                  return gate;
                });
    await().until(() -> seen.size() == FileSource.SMALL_UNDER_WAY);
    assertThat(done).isNotDone();
    gate.completeExceptionally(new StreamException("refused"));
    Async.await(done);
    assertThat(seen).isEqualTo(names);
  }

  @Test
  void aBrokenLinkIsAFailedStream() throws IOException {
    Files.createSymbolicLink(base.resolve("broken"), base.resolve("nowhere"));
    assertThatThrownBy(() -> Async.await(first(source(".")).read(1)))
        .hasMessageContaining("broken: no such file");
  }

  @Test
  void aFolderNeverFeedsOnItsOwnOutput() throws IOException {
    create("a", "text");
    for (int run = 0; run < 2; run++) {
      try (Sink sink = sink("out", Sink.Mode.MANY)) {
        Async.await(source(".").start(sink));
      }
    }
    assertThat(files()).containsExactly("a", "out/a");
  }

  @Test
  void whatCannotWorkIsAConfigurationError() {
    assertThatThrownBy(() -> source("missing"))
        .isInstanceOf(ConfigurationException.class)
        .hasMessage("missing: no such file or folder");
    assertThatThrownBy(() -> source("missing", Source.Mode.CONTINUOUS))
        .hasMessageContaining("end it with /");
    assertThatThrownBy(() -> source("file://data/a")).hasMessageContaining("three slashes");
  }

  private static ByteStream first(Source source) {
    var first = new CompletableFuture<ByteStream>();
    source.start(
        stream -> {
          first.complete(stream);
          return new CompletableFuture<>();
        });
    return first.join();
  }

  @Test
  void reachGivesNothingOutsideItsFolder() throws IOException {
    create("shared/a", "within");
    create("secret", "without");
    Path shared = base.resolve("shared").toRealPath();
    Files.createSymbolicLink(shared.resolve("link"), base.resolve("secret"));
    var reach = new FolderReach(shared);
    Stored a = FileStreams.open(shared.resolve("a"), "a").stored().orElseThrow();

    assertThat(reach.find(a.location(), a.version(), 6).read(4, 2)).isEqualTo(UTF_8.encode("in"));
    assertThatThrownBy(() -> reach.find(a.location(), "another", 6).read(0, 1))
        .hasMessageContaining("changed");
    for (String name : List.of("link", "../secret", "%2E%2E/secret", "")) {
      assertThatThrownBy(() -> reach.find(reach.prefix() + name, a.version(), 6))
          .hasMessageContaining("no file within");
    }
  }
}

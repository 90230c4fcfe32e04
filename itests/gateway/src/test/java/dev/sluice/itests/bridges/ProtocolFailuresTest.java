package dev.sluice.itests.bridges;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.itests.support.Ports;
import dev.sluice.testkit.FakeStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The sink of each protocol tells an outage, which a source waits out, from a lasting refusal. */
class ProtocolFailuresTest {
  @TempDir static Path folder;
  private static EmbeddedGateway gateway;

  @BeforeAll
  static void start() throws IOException {
    gateway = new EmbeddedGateway(folder);
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  @Test
  void iotaNodeThatIsDownIsAnOutageAndAnAbsentChannelIsNot() throws IOException {
    String channel = gateway.channel("down");
    assertOutage(channel.replace("node=down", "node=http://" + Ports.freeTcp()));
    assertLasts(channel.replace("node=down", "node=elsewhere"));
  }

  @Test
  void iotaFolderThatTakesNothingIsAnOutage() throws IOException {
    String channel = gateway.channel("blocked");
    Path node = folder.resolve("blocked");
    // A first write shows where the next message goes. A file in that place makes the disk refuse.
    List<Path> before = messages(node);
    gateway.author("blocked").admit();
    Path next =
        messages(node).stream().filter(path -> !before.contains(path)).findFirst().orElseThrow();
    Files.move(next, folder.resolve("aside"));
    Files.createFile(next);

    assertOutage(channel);
  }

  @Test
  void openLcbNodeThatIsAbsentIsAnOutageAndOneThatRefusesIsNot() throws IOException {
    assertOutage("openlcb://" + gateway.hub + "/02.01.0D.00.00.77?timeout=3s");
    assertLasts(gateway.overTheHub("unwanted"));
  }

  @Test
  void pimpBufferThatRefusesTheTokenIsNoOutage() throws IOException {
    assertLasts("pimp://" + gateway.pimp + "?token=not-the-token-of-this-buffer");
  }

  @Test
  void readerThatRefusesAStreamIsNoOutage() throws IOException {
    Sink refusing =
        stream -> {
          var refusal = new StreamException("not this one");
          stream.cancel(refusal);
          return CompletableFuture.failedFuture(refusal);
        };
    try (Source quic = gateway.source("pipestream:picky", Source.Mode.CONTINUOUS);
        Source tokens = gateway.source("hyprstream:picky", Source.Mode.CONTINUOUS)) {
      quic.start(refusing);
      tokens.start(refusing);
      assertLasts(gateway.overQuic("picky"));
      assertLasts("hyprstream:picky");
    }
  }

  private static List<Path> messages(Path node) throws IOException {
    try (Stream<Path> paths = Files.walk(node, 3)) {
      return paths.filter(Files::isDirectory).toList();
    }
  }

  private static void assertOutage(String endpoint) throws IOException {
    assertThat(failureOf(endpoint)).matches(OutageException::explains, "is an outage");
  }

  private static void assertLasts(String endpoint) throws IOException {
    assertThat(failureOf(endpoint))
        .isInstanceOf(StreamException.class)
        .matches(failure -> !OutageException.explains(failure), "lasts");
  }

  private static Throwable failureOf(String endpoint) throws IOException {
    try (Sink sink = gateway.sink(endpoint)) {
      return catchThrowable(() -> Async.await(sink.write(FakeStream.completing("a", new byte[9]))));
    }
  }
}

package dev.sluice.connector.file.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamPipe;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SinksTest extends Endpoints {
  private final StreamPipe input = new StreamPipe(Metadata.named("a"), 100);

  @Test
  void aFailedStreamLeavesTheOldFileAndNothingElse() throws IOException {
    Path old = create("out", "old");
    var written = sink("out", Sink.Mode.ONE).write(input.stream());
    input.write(ByteBuffer.allocate(1000)).join();
    assertThat(files()).hasSize(2);
    var reason = new CancelledException("interrupted");
    input.stream().cancel(reason);
    assertThatThrownBy(() -> Async.await(written)).isSameAs(reason);
    assertThat(files()).containsExactly("out");
    assertThat(old).hasContent("old");
  }

  @Test
  void aLinkIsWrittenThroughAndPermissionsStay() throws IOException {
    var permissions = PosixFilePermissions.fromString("rwxr-----");
    Path real = Files.setPosixFilePermissions(create("deep/real", "old"), permissions);
    Path link = Files.createSymbolicLink(base.resolve("link"), Path.of("deep/real"));
    Async.await(sink("link", Sink.Mode.ONE).write(stream("a", "new")));
    assertThat(link).isSymbolicLink();
    assertThat(real).hasContent("new");
    assertThat(Files.getPosixFilePermissions(real)).isEqualTo(permissions);
  }

  @Test
  void aSlashOrAnExistingFolderMakesAFolderSink() throws IOException {
    Async.await(sink("out/", Sink.Mode.ONE).write(stream("x/a", "")));
    Async.await(sink("out", Sink.Mode.ONE).write(stream("/b", "")));
    assertThat(files()).containsExactly("out/b", "out/x/a");
    assertThatThrownBy(() -> sink("out/b", Sink.Mode.MANY))
        .isInstanceOf(ConfigurationException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"../a", "x/../../a", "up/a", "dangling", "", ".", "a\0b"})
  void aNameNeverLeavesTheFolder(String name) throws IOException {
    Sink sink = sink("out", Sink.Mode.MANY);
    Files.createSymbolicLink(base.resolve("out/up"), base);
    Files.createSymbolicLink(base.resolve("out/dangling"), base.resolve("a"));
    assertThatThrownBy(() -> Async.await(sink.write(stream(name, "text"))))
        .hasMessageContaining("cannot write");
    assertThat(files()).isEmpty();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskIsNamedAndCancelsTheInput() throws IOException {
    input.write(ByteBuffer.allocate(1));
    try (Sink full = sink("/dev/full", Sink.Mode.ONE)) {
      assertThatThrownBy(() -> Async.await(full.write(input.stream())))
          .isInstanceOf(OutageException.class)
          .hasMessageContaining("cannot write /dev/full: the disk is full");
    }
    assertThat(input.cancelled()).isDone();
  }

  @Test
  void streamsInPlaceFollowOneAnotherAndShowEarly() {
    var out = new ByteArrayOutputStream();
    Sink sink = InPlaceSink.keptOpen("standard output", out);
    sink.write(input.stream());
    var second = sink.write(stream("b", "three"));
    input.write(UTF_8.encode("one "));
    await().until(() -> out.toString(UTF_8).equals("one "));
    input.write(UTF_8.encode("two "));
    input.complete();
    Async.await(second);
    assertThat(out.toString(UTF_8)).isEqualTo("one two three");
  }

  @Test
  void aClosedPipeFailsTheStream() throws IOException {
    var pipe = Pipe.open();
    pipe.source().close();
    try (OutputStream out = Channels.newOutputStream(pipe.sink())) {
      assertThatThrownBy(
              () ->
                  Async.await(
                      InPlaceSink.keptOpen("standard output", out).write(stream("a", "text"))))
          .hasMessageContaining("standard output: its reader has closed it");
    }
  }
}

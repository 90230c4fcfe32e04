package dev.sluice.itests.iota;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("interop")
@Timeout(600)
class HeavyWorkTest extends WithNode {
  private Path noise(int mebibytes) throws IOException {
    var random = new Random(7);
    var block = new byte[1 << 20];
    Path file = folder.resolve("in.bin");
    try (OutputStream out = Files.newOutputStream(file)) {
      for (int i = 0; i < mebibytes; i++) {
        random.nextBytes(block);
        out.write(block);
      }
    }
    return file;
  }

  @Test
  void aHundredMebibytesPassThroughSmallHeaps() throws IOException {
    sluice.env("SLUICE_JAVA_OPTS", "-Xmx256m");
    Path in = noise(100);
    String announcement = channel("author", "create");
    channel("author", "accept", announcement, channel("alice", "subscribe", announcement));

    sluice.run("pipe", "in.bin", endpoint("author", announcement)).expectExit(0);
    sluice.run("pipe", endpoint("alice", announcement), "out.bin").expectExit(0);

    assertThat(Files.mismatch(in, folder.resolve("out.bin"))).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"single-branch", "multi-branch"})
  void aKilledWriterNeverWritesTwoMessagesForOneAddress(String mode) throws IOException {
    noise(40);
    String announcement =
        sluice
            .run("channel", "create", "--mode", mode, "--node", "kept", "--seed-file", "author")
            .expectExit(0)
            .output()
            .strip();
    sluice
        .run("channel", "rekey", announcement, "--node", "kept", "--seed-file", "author")
        .expectExit(0);
    String channel = "iota:" + announcement + "?node=kept&seed-file=author";
    var everSeen = new HashSet<Path>();
    for (int round = 0; round < 3; round++) {
      int before = messages().size();
      Run writer = sluice.start("pipe", "in.bin", channel);
      writer.awaitThat(
          () ->
              folder
                      .resolve("kept/v1")
                      .resolve(announcement.substring(0, 80))
                      .toFile()
                      .list()
                      .length
                  > before + 25);
      writer.kill();
      everSeen.addAll(messages());
    }
    assertThat(sluice.run("pipe", channel + "&timeout=1s", "cut.bin").expectExit(1).messages())
        .contains("incomplete");
    Files.writeString(folder.resolve("last.txt"), "whole");
    sluice.run("pipe", "last.txt", channel).expectExit(0);
    everSeen.addAll(messages());

    assertThat(everSeen).extracting(Path::getParent).doesNotHaveDuplicates();
    assertThat(sluice.run("pipe", channel, "-").expectExit(0).output()).isEqualTo("whole");
    assertThat(folder.resolve("cut.bin")).doesNotExist();
  }

  private List<Path> messages() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("kept"))) {
      return files
          .filter(Files::isRegularFile)
          .filter(file -> !file.toString().endsWith(".part"))
          .toList();
    }
  }
}

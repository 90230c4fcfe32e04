package dev.sluice.itests.iota;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class CommandLineTest extends WithNode {
  @Test
  void aSubscriberJoinsAndReadsPacketsAndAStream() throws IOException {
    String announcement = channel("author", "create");
    channel("author", "accept", announcement, channel("alice", "subscribe", announcement));
    channel("author", "publish", announcement, "--public", "open", "--masked", "hello");
    Files.writeString(folder.resolve("in.txt"), "a stream");
    sluice.run("pipe", "in.txt", endpoint("alice", announcement)).expectExit(0);

    assertThat(read("alice", announcement)).contains("hello", "a stream");
  }
}

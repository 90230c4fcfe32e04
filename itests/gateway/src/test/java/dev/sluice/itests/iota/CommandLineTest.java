package dev.sluice.itests.iota;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("interop")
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

  @Test
  void followingOutlastsARestartOfTheNode() {
    String announcement = channel("author", "create");
    channel("author", "publish", announcement, "--public", "before");
    Run follower =
        sluice.start(
            "channel",
            "read",
            announcement,
            "--follow",
            "--node",
            "http://" + node,
            "--seed-file",
            "author");
    follower.awaitThat(() -> follower.output().contains("before"));

    gateway.kill();
    follower.awaitMessage("trying again");
    sluice.start("run", "node.yaml").awaitMessage("ready");
    channel("author", "publish", announcement, "--public", "after");
    follower.awaitThat(() -> follower.output().contains("after"));
    assertThat(follower.output()).hasLineCount(2);
  }
}

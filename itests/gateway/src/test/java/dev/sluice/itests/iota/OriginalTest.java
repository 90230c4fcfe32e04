package dev.sluice.itests.iota;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Live channels with the npm package {@code @iota/streams} 1.2.1, through the {@code iota} service.
 */
@Tag("interop")
class OriginalTest extends WithNode {
  private Run peer;

  private void startPeer(String arguments) {
    peer =
        sluice.shell(
            "exec node '%s' http://%s %s"
                .formatted(
                    Sluice.ROOT.resolve("itests/gateway/src/test/js/iota/peer.js"),
                    node,
                    arguments));
  }

  private String ask(String... words) throws IOException {
    long answered = peer.output().lines().count();
    peer.stdin().write((String.join(" ", words) + "\n").getBytes(UTF_8));
    peer.stdin().flush();
    peer.awaitThat(() -> peer.output().chars().filter(c -> c == '\n').count() > answered);
    return peer.output().lines().skip(answered).findFirst().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"SingleBranch", "MultiBranch"})
  void theOriginalIsTheAuthor(String mode) throws IOException {
    startPeer("author-seed " + mode);
    String announcement = ask("announce");
    ask("accept", channel("alice", "subscribe", announcement));
    ask("tagged", ask("signed", ask("keyload", announcement), "one"), "two");
    String three = channel("alice", "publish", announcement, "--masked", "three");
    assertThat(ask("read")).isEqualTo("three");
    ask("signed", three, "four");
    String five = channel("alice", "publish", announcement, "--masked", "five", "--tagged");
    assertThat(ask("read")).isEqualTo("five");

    ask("release", channel("alice", "subscribe", announcement, "--leave"));
    ask("signed", ask("keyload", five), "not for Alice");

    assertThat(read("alice", announcement))
        .containsExactlyInAnyOrder("one", "two", "three", "four", "five");
  }

  @Test
  void theOriginalReadsPastARemovalAndOnABranch() throws IOException {
    startPeer("subscriber-seed");
    String announcement = channel("author", "create");
    ask("join", announcement);
    String subscription = ask("subscribe", announcement);
    channel(
        "author", "accept", announcement, subscription, channel("bob", "subscribe", announcement));
    String bob = channel("author", "members", announcement).lines().toList().get(1);
    channel("author", "revoke", announcement, bob);
    channel("author", "publish", announcement, "--masked", "one");
    channel("author", "accept", announcement, subscription, "--branch", "side");
    channel("author", "publish", announcement, "--masked", "two", "--branch", "side");
    assertThat(ask("read")).isEqualTo("one,two");
  }

  @ParameterizedTest
  @ValueSource(strings = {"single-branch", "multi-branch"})
  void theOriginalIsASubscriber(String mode) throws IOException {
    startPeer("subscriber-seed");
    String announcement = channel("author", "create", "--mode", mode);
    ask("join", announcement);
    String subscription = ask("subscribe", announcement);
    channel("author", "accept", announcement, subscription);
    String one = channel("author", "publish", announcement, "--masked", "one");
    assertThat(ask("read")).isEqualTo("one");
    ask("tagged", ask("signed", one, "two"), "three");
    channel("author", "rekey", announcement);
    channel("author", "publish", announcement, "--masked", "four", "--tagged");
    assertThat(ask("read")).isEqualTo("four");

    channel("author", "revoke", announcement, ask("unsubscribe", subscription));

    assertThat(read("author", announcement))
        .containsExactlyInAnyOrder("one", "two", "three", "four");
  }
}

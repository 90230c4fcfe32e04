package dev.sluice.itests.bridges;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("interop")
class HistoryCommandTest {
  @TempDir Path folder;

  @Test
  void historyTellsOfAKilledGatewaysStreams() throws IOException {
    try (var board = new Switchboard(folder)) {
      board.route("check", Switchboard.watched("in"), "out/", "exec:grep fine");
      board.drop("in", "Good.txt", "fine\n".getBytes(UTF_8));
      board.drop("in", "bad.txt", "broken\n".getBytes(UTF_8));
      Run gateway = board.start();
      gateway.awaitThat(
          () ->
              Files.exists(folder.resolve("in/done/Good.txt"))
                  && Files.exists(folder.resolve("in/failed/bad.txt")));
      gateway.kill();

      assertThat(board.sluice.call("history", "--failed", "--since", "12h").expectExit(0).output())
          .contains("failed", "check", "bad.txt", "exit code 1")
          .doesNotContain("Good.txt");
      assertThat(board.sluice.call("history", "good", "--json").expectExit(0).output())
          .hasLineCount(1)
          .contains("\"outcome\":\"done\"", "\"route\":\"check\"", "out/Good.txt");
      assertThat(board.sluice.call("history", "--since", "2999-01-01").expectExit(0).output())
          .isEmpty();
      board.sluice.call("history", "--since", "last night").expectExit(2);
    }
  }
}

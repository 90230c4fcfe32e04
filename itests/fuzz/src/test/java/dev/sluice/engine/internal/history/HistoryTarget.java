package dev.sluice.engine.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.gateway.History;
import dev.sluice.itests.fuzz.Target;
import java.time.Instant;
import java.util.List;

/** The bytes as a line of the history. What is read from it is written again unchanged. */
public final class HistoryTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    var some = new Ending.Sample(3, List.of("out/a\tb", "c\\\n"));
    String line =
        new Ending(1, History.Outcome.PARTIAL, "r", "a", "why", 1, 2, 3, 4, some, some).line();
    return List.of(line.strip().getBytes(UTF_8));
  }

  @Override
  public void parse(byte[] input) {
    Ending.Head.read(new String(input, UTF_8))
        .map(Ending.Head::whole)
        .filter(ending -> Ending.timeOf(ending.id()).isBefore(Instant.MAX))
        .map(Ending::line)
        .ifPresent(
            line ->
                assertThat(
                        Ending.Head.read(line.substring(0, line.length() - 1))
                            .orElseThrow()
                            .whole()
                            .line())
                    .isEqualTo(line));
  }
}

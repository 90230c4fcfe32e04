package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.step.Join;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Metadata;
import dev.sluice.step.basic.internal.JoinCsvStep;
import dev.sluice.step.basic.internal.SplitCsvStep;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where a table is cut does not change what is joined. */
final class CsvTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return List.of(
        "a,b\n1,\"two\nlines\"\n3,\"a \"\" quote\"\n".getBytes(UTF_8),
        "\uFEFFsep=;\r\nTitle;\r\n;\r\na;b\r\n1,5;2\"\r\n".getBytes(UTF_8),
        "a\tb\r1\t2\r3\t4".getBytes(UTF_16));
  }

  @Override
  public void parse(byte[] input) {
    Optional<byte[]> whole = splitAndJoin(input, "100000");
    Optional<byte[]> byRows = splitAndJoin(input, "1");

    assertThat(byRows.map(HexFormat.of()::formatHex))
        .isEqualTo(whole.map(HexFormat.of()::formatHex));
  }

  private static Optional<byte[]> splitAndJoin(byte[] input, String rows) {
    var split = (Split) Steps.configure(new SplitCsvStep(), Map.of("rows", rows));
    var join = (Join) Steps.configure(new JoinCsvStep(), Map.of());
    return Steps.read(join.join(Metadata.named("in"), split.split(Steps.stream(input))));
  }
}

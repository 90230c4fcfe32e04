package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.step.Join;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Metadata;
import dev.sluice.step.basic.internal.JoinStep;
import dev.sluice.step.basic.internal.SplitCsvStep;
import dev.sluice.step.basic.internal.SplitJsonStep;
import dev.sluice.step.basic.internal.SplitLinesStep;
import dev.sluice.step.basic.internal.SplitRecordsStep;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Cutting between records loses no byte, and the lines of an array are that array again. */
final class RecordsTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "[{\"a\": [1, 2.5e3, null], \"b\": \"x\\\"y\"},\n \"z\", []]",
        "#head\n>one\nACGT\n\n>two\r\nAC\r\n\r\n",
        "# note\nid,text\n1,\"a \\\" b\nc\"\n2,d\\\ne\n");
  }

  @Override
  public void parse(byte[] input) {
    for (Map.Entry<String, String> kind : Map.of("start", "^>", "delimiter", "\\n\\n").entrySet()) {
      assertSameHoweverCut(new SplitRecordsStep(), input, Map.of(kind.getKey(), kind.getValue()));
    }
    Steps.drain(
        (Split) Steps.configure(new SplitLinesStep(), Map.of("header", "^#", "lines", "1")), input);
    Steps.drain(
        (Split)
            Steps.configure(
                new SplitCsvStep(), Map.of("escape", "backslash", "comment", "#", "rows", "1")),
        input);
    joined(new SplitJsonStep(), input, Map.of(), "1")
        .ifPresent(
            lines -> {
              String array = "[" + lines.replaceFirst("\n\\z", "").replace('\n', ',') + "]";
              assertThat(joined(new SplitJsonStep(), array.getBytes(ISO_8859_1), Map.of(), "2"))
                  .contains(lines);
            });
  }

  private static void assertSameHoweverCut(Step step, byte[] input, Map<String, String> keys) {
    assertThat(joined(step, input, keys, "1")).isEqualTo(joined(step, input, keys, "100000"));
  }

  private static Optional<String> joined(
      Step step, byte[] input, Map<String, String> keys, String records) {
    var all = new HashMap<>(keys);
    all.put("records", records);
    var split = (Split) Steps.configure(step, all);
    var join = (Join) Steps.configure(new JoinStep(), Map.of());
    return Steps.read(join.join(Metadata.named("in"), split.split(Steps.stream(input))))
        .map(bytes -> new String(bytes, ISO_8859_1));
  }
}

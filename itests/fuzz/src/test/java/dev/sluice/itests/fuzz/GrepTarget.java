package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.re2j.Pattern;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.step.Transform;
import dev.sluice.step.basic.internal.GrepStep;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The first line is a pattern. Our quick matchers keep the same further lines as RE2/J does. */
final class GrepTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "word\na word\nnone",
        "(?i)^(straße|k+)\\b.$\nStraße!\nkk \n\u212A.",
        "[^a-c]{2,3}\\d|é*x$\nzz1\néx\n\nabc");
  }

  @Override
  public void parse(byte[] input) {
    String[] halves = new String(input, UTF_8).split("\n", 2);
    if (halves.length < 2) {
      return;
    }
    Transform grep;
    try {
      grep =
          (Transform)
              Steps.configure(new GrepStep(), Map.of("pattern", halves[0], "as-text", "true"));
    } catch (ConfigurationException refused) {
      return;
    }
    Pattern pattern = Pattern.compile(halves[0]);
    // To grep, a carriage return may belong to the end of a line.
    String text = halves[1].replace("\r", "");
    assertThat(Steps.read(grep.apply(Steps.stream((text + "\n").getBytes(UTF_8)))).orElseThrow())
        .asString(UTF_8)
        .isEqualTo(
            Stream.of(text.split("\n", -1))
                .filter(line -> pattern.matcher(line).find())
                .map(line -> line + "\n")
                .collect(Collectors.joining()));
  }
}

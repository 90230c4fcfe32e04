package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.plugin.SafeStep;
import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** {@code join:sum}. */
@Component(service = Step.class)
public final class JoinSumStep extends SafeStep {
  private static final int MAX_PART_BYTES = 4 << 20;
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,100}(\\.\\d{0,100})?|\\.\\d{1,100})([eE][+-]?0?\\d{1,3})?");

  public JoinSumStep() {
    super(
        "join:sum",
        "Adds up the numbers in the parts",
        "sluice pipe big.txt split:lines 'exec:wc -w' join:sum -");
  }

  @Override
  public Join configure(Options options) {
    return Reduction.of(
        part ->
            ByteStreams.readAll(new Decoding().decode(part), MAX_PART_BYTES)
                .thenApply(JoinSumStep::sum));
  }

  private static BigDecimal sum(byte[] text) {
    BigDecimal sum = BigDecimal.ZERO;
    for (Matcher word = Pattern.compile("[^\\s\uFEFF]+").matcher(new String(text, UTF_8));
        word.find(); ) {
      String number = word.group();
      if (!NUMBER.matcher(number).matches()) {
        throw new StreamException(
            "join:sum takes numbers such as -12.5 or 2.6e+09, not \""
                + number.substring(0, Math.min(40, number.length()))
                + "\"");
      }
      sum = sum.add(new BigDecimal(number));
    }
    return sum;
  }
}

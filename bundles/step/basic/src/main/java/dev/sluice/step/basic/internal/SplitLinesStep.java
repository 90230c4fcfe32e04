package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import java.nio.ByteBuffer;
import org.osgi.service.component.annotations.Component;

/** {@code split:lines}. */
@Component(service = Step.class)
public final class SplitLinesStep extends BasicStep {
  private static final Option<Long> SIZE =
      Option.size("size", "a part ends with the line that reaches this size").orElse("1MiB");

  public SplitLinesStep() {
    super("split:lines", "Cuts into parts of whole lines", SIZE);
  }

  @Override
  public Split configure(Options options) {
    long size = options.get(SIZE);
    return input -> new Cutter(input, size, SplitLinesStep::endOfLine);
  }

  private static int endOfLine(ByteBuffer bytes, int from) {
    for (int i = from; i < bytes.limit(); i++) {
      if (bytes.get(i) == '\n') {
        return i;
      }
    }
    return Cutter.NOT_HERE;
  }
}

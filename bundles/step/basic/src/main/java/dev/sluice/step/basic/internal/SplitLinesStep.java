package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.kit.plugin.SafeStep;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/**
 * {@code split:lines}. Without a header it changes no byte, so the parts of UTF-16 say so in their
 * content type.
 */
@Component(service = Step.class)
public final class SplitLinesStep extends SafeStep {
  private static final Option<Long> SIZE =
      PartLimits.sizeOption("a part ends with the line that reaches this size");
  private static final Option<Integer> LINES = PartLimits.countOption("lines");

  public SplitLinesStep() {
    super(
        "split:lines",
        "Cuts into parts of whole lines",
        "sluice pipe big.log split:lines,lines=50000 parts/",
        SIZE,
        LINES,
        Header.OPTION,
        PartLimits.WAIT);
  }

  @Override
  public Split configure(Options options) {
    Optional<Integer> lines = options.find(LINES);
    var limits =
        PartLimits.of(options.find(SIZE), lines, options.find(PartLimits.WAIT), lines.isPresent());
    Optional<Header> header = options.find(Header.OPTION);
    return header.isEmpty()
        ? new LineSplit(limits)
        : input -> header.get().cut(input, limits, form -> LineEnds.narrow(form.lineEnd()));
  }
}

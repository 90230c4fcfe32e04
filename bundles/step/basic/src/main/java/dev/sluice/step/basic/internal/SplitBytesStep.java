package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** {@code split:bytes}. */
@Component(service = Step.class)
public final class SplitBytesStep extends BasicStep {
  private static final Option<Long> SIZE =
      PartLimits.sizeOption("the size of each part but the last");

  public SplitBytesStep() {
    super("split:bytes", "Cuts into parts of equal size", SIZE, PartLimits.WAIT);
  }

  @Override
  public Split configure(Options options) {
    Optional<Long> size = options.find(SIZE);
    var limits =
        PartLimits.of(size, Optional.empty(), options.find(PartLimits.WAIT), size.isPresent());
    return input -> new Cutter(input, input.metadata(), limits, Boundary.ANYWHERE);
  }
}

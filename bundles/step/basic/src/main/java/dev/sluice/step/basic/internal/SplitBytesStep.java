package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import org.osgi.service.component.annotations.Component;

/** {@code split:bytes}. */
@Component(service = Step.class)
public final class SplitBytesStep extends BasicStep {
  private static final Option<Long> SIZE =
      Option.size("size", "the size of each part but the last").orElse("1MiB");

  public SplitBytesStep() {
    super("split:bytes", "Cuts into parts of equal size", SIZE);
  }

  @Override
  public Split configure(Options options) {
    long size = options.get(SIZE);
    return input -> new Cutter(input, size, (bytes, from) -> from);
  }
}

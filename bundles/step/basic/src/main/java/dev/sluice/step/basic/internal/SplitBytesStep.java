package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Cuts;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Stored;
import dev.sluice.kit.plugin.SafeStep;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** {@code split:bytes}. */
@Component(service = Step.class)
public final class SplitBytesStep extends SafeStep {
  private static final Option<Long> SIZE =
      PartLimits.sizeOption("the size of each part but the last");

  public SplitBytesStep() {
    super(
        "split:bytes",
        "Cuts into parts of equal size",
        "sluice pipe disk.img split:bytes,size=100MiB parts/",
        SIZE,
        PartLimits.WAIT);
  }

  @Override
  public Split configure(Options options) {
    Optional<Long> size = options.find(SIZE);
    var limits =
        PartLimits.of(size, Optional.empty(), options.find(PartLimits.WAIT), size.isPresent());
    return new ByteSplit(limits);
  }

  private record ByteSplit(PartLimits limits) implements Split {
    @Override
    public Parts split(ByteStream input) {
      return new Cutter(input, input.metadata(), limits, Boundary.ANYWHERE);
    }

    @Override
    public Optional<Split> ofTheRest(Metadata whole, Stored input) {
      return Optional.of(this);
    }

    @Override
    public Optional<Cuts> cuts(Metadata whole, Stored input) {
      return Optional.of(start -> start + Math.min(limits.size(), input.length() - start));
    }
  }
}

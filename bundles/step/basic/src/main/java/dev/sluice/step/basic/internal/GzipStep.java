package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Metadata;
import org.osgi.service.component.annotations.Component;

/** {@code gzip}. */
@Component(service = Step.class)
public final class GzipStep extends BasicStep {
  private static final Option<Integer> LEVEL =
      Option.integer("level", "1 is fastest, 9 smallest, and 0 only stores", 0, 9).orElse("6");

  public GzipStep() {
    super("gzip", "Compresses; joined parts make one valid gzip file", LEVEL);
  }

  @Override
  public Transform configure(Options options) {
    int level = options.get(LEVEL);
    return input ->
        new ConvertedStream(input, describe(input.metadata()), () -> new GzipEncoder(level));
  }

  private static Metadata describe(Metadata plain) {
    return plain.withoutLength().withName(plain.name() + ".gz").withContentType("application/gzip");
  }
}

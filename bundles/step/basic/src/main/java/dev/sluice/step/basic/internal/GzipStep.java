package dev.sluice.step.basic.internal;

import dev.sluice.api.codec.Deflate;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.plugin.SafeStep;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** {@code gzip}. */
@Component(service = Step.class)
public final class GzipStep extends SafeStep {
  private static final Option<Integer> LEVEL =
      Option.integer("level", "1 is fastest, 9 smallest, and 0 only stores", 0, 9).orElse("6");

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Deflate deflate;

  public GzipStep() {
    super(
        "gzip",
        "Compresses; joined parts make one valid gzip file",
        "sluice pipe big.log split:lines gzip,level=9 join big.log.gz",
        LEVEL);
  }

  @Override
  public Transform configure(Options options) {
    int level = options.get(LEVEL);
    return input ->
        new ConvertedStream(
            input, describe(input.metadata()), () -> encoder(input.metadata(), level));
  }

  private Converter encoder(Metadata input, int level) {
    Deflate provider = deflate;
    return provider == null || input.length().orElse(0) > Deflate.MAX_BLOCK
        ? new GzipEncoder(level)
        : new BlockGzip(provider, level);
  }

  private static Metadata describe(Metadata plain) {
    return plain.withoutLength().withName(plain.name() + ".gz").withContentType("application/gzip");
  }
}

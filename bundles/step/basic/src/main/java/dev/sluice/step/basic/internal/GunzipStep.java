package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.plugin.SafeStep;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** {@code gunzip}. */
@Component(service = Step.class)
public final class GunzipStep extends SafeStep {
  private static final Pattern GZ = Pattern.compile("(?i)(?<=[^/])\\.gz$");
  private static final Pattern TGZ = Pattern.compile("(?i)\\.tgz$");

  public GunzipStep() {
    super(
        "gunzip",
        "Decompresses gzip data of one member or many",
        "sluice pipe big.log.gz gunzip big.log");
  }

  @Override
  public Transform configure(Options options) {
    return input -> new ConvertedStream(input, describe(input.metadata()), GzipDecoder::new);
  }

  private static Metadata describe(Metadata packed) {
    String name = GZ.matcher(TGZ.matcher(packed.name()).replaceFirst(".tar")).replaceFirst("");
    return packed.withoutLength().withName(name).withContentType(null);
  }
}

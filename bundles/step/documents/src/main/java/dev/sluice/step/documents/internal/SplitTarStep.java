package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.plugin.SafeStep;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code split:tar}, which reads the archive as it comes. */
@Component(service = Step.class)
public final class SplitTarStep extends SafeStep {
  private final Spooler spooler;

  @Activate
  public SplitTarStep(@Reference Spooler spooler) {
    super(
        "split:tar",
        "Gives each file of a tar archive",
        "sluice pipe backup.tar.gz gunzip split:tar backup/",
        Entries.OPTIONS);
    this.spooler = spooler;
  }

  @Override
  public Split configure(Options options) {
    return input -> new BlockingParts(input, () -> new TarWalk(input, options, spooler));
  }
}

package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.plugin.SafeStep;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code split:zip}, which needs all of the archive before it gives a part. */
@Component(service = Step.class)
public final class SplitZipStep extends SafeStep {
  private final Spooler spooler;

  @Activate
  public SplitZipStep(@Reference Spooler spooler) {
    super(
        "split:zip",
        "Gives each file of a zip archive",
        "sluice pipe photos.zip split:zip,max-size=20GiB photos/",
        Entries.OPTIONS);
    this.spooler = spooler;
  }

  @Override
  public Split configure(Options options) {
    return input ->
        new BlockingParts(
            input,
            () -> new ZipWalk(Async.await(spooler.collect(input)), input.metadata(), options));
  }
}

package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
import org.osgi.service.component.annotations.Component;

/** {@code split:json}. */
@Component(service = Step.class)
public final class SplitJsonStep extends SafeStep {
  public SplitJsonStep() {
    super(
        "split:json",
        "Cuts one JSON array into parts of JSON Lines",
        "sluice pipe users.json split:json,records=1000 parts/",
        SplitRecordsStep.SIZE,
        SplitRecordsStep.RECORDS,
        SplitRecordsStep.MAX_RECORD,
        PartLimits.WAIT);
  }

  @Override
  public Split configure(Options options) {
    PartLimits limits = SplitRecordsStep.limits(options);
    long most = options.get(SplitRecordsStep.MAX_RECORD);
    return input -> {
      Metadata ofLines = input.metadata().withoutLength().withContentType("application/x-ndjson");
      ByteStream text =
          Head.choose(
              input,
              ofLines,
              TextForm::isClear,
              head -> Decoding.narrow(head, TextForm.of(head).requireText()));
      return new Cutter(
          new ConvertedStream(text, ofLines, () -> new JsonElements(most)),
          ofLines,
          limits,
          LineEnds.narrow('\n'));
    };
  }
}

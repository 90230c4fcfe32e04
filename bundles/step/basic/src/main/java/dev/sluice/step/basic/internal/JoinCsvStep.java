package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Step;
import dev.sluice.kit.plugin.SafeStep;
import org.osgi.service.component.annotations.Component;

/** {@code join:csv}. */
@Component(service = Step.class)
public final class JoinCsvStep extends SafeStep {
  private static final Option<Boolean> HEADER =
      Option.flag(
              "header",
              "whether each part starts with the header; as the split had it unless given")
          .optional();

  public JoinCsvStep() {
    super(
        "join:csv",
        "Lays CSV parts end to end, under the first header",
        "sluice pipe exports/ join:csv all.csv",
        HEADER);
  }

  @Override
  public Join configure(Options options) {
    return (whole, parts) ->
        new Concatenation(
            TextForm.decoded(whole), new CsvBodies(whole, parts, options.find(HEADER)));
  }
}

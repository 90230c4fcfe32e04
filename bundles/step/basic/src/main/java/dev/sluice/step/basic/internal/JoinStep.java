package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.kit.plugin.SafeStep;
import org.osgi.service.component.annotations.Component;

/** {@code join}. */
@Component(service = Step.class)
public final class JoinStep extends SafeStep {
  public JoinStep() {
    super(
        "join",
        "Lays the parts end to end, in their first order",
        "sluice pipe logs/ decompress join all.log");
  }

  @Override
  public Join configure(Options options) {
    return new Join() {
      @Override
      public ByteStream join(Metadata whole, Parts parts) {
        return new Concatenation(whole, parts);
      }

      @Override
      public boolean isVerbatim() {
        return true;
      }
    };
  }
}

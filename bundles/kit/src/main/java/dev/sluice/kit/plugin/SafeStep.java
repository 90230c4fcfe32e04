package dev.sluice.kit.plugin;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.step.Step;
import java.util.List;

/** A step that any caller may run, since it bounds what its input and options can cost. */
public abstract class SafeStep extends DescribedPlugin implements Step {
  protected SafeStep(String name, String summary, String example, Option<?>... options) {
    super(name, summary, example, options);
  }

  protected SafeStep(String name, String summary, String example, List<Option<?>> options) {
    super(name, summary, example, options);
  }

  @Override
  public final boolean isRemoteSafe() {
    return true;
  }
}

package dev.sluice.engine.internal.flow;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.step.Step;
import dev.sluice.engine.internal.plugin.Lease;
import dev.sluice.engine.internal.plugin.Plugins;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Finds what looks like a mistake in steps that are valid, wherever they will run. */
public final class StepWarnings {
  private StepWarnings() {}

  public static List<String> about(PipelineSpec spec, Plugins plugins) {
    var warnings = new ArrayList<String>();
    for (String written : spec.steps()) {
      var call = new StepCall(written);
      try (Lease<Step> lease = plugins.steps().lease(call.name())) {
        Step step = lease.plugin();
        Stream.concat(
                call.nearMiss(step).stream(),
                step.warnings(call.options(step, spec.base())).stream())
            .forEach(warning -> warnings.add("step \"" + call.name() + "\": " + warning));
      } catch (ConfigurationException notKnownHere) {
        // Only a worker has the step, or this form of it, and will say if it is wrong.
      }
    }
    if (spec.policy().mode() != CompletionPolicy.Mode.STRICT
        && spec.steps().stream()
            .map(StepCall::new)
            .noneMatch(call -> call.opens() || call.closes())) {
      warnings.add("the policy has no effect without a split: a stream that fails is a failure");
    }
    return warnings;
  }
}

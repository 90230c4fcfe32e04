package dev.sluice.engine.internal.flow;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.step.Step;
import dev.sluice.engine.internal.plugin.Lease;
import dev.sluice.engine.internal.plugin.Plugins;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds what looks like a mistake in steps that are valid, wherever they will run. */
public final class StepWarnings {
  private StepWarnings() {}

  public static List<String> about(PipelineSpec spec, Plugins plugins) {
    var warnings = new ArrayList<String>();
    List<StepCall> calls = spec.steps().stream().map(StepCall::new).toList();
    Optional<StepCall> bracket =
        calls.stream().filter(call -> call.opens() || call.closes()).findFirst();
    boolean guardsParts =
        bracket.isPresent()
            && (spec.timeout().isPresent() || spec.retries() > 0 || spec.rate().isPresent());
    // A join with no split before it has the source's files for its parts.
    int open = bracket.filter(StepCall::closes).isPresent() ? 1 : 0;
    for (StepCall call : calls) {
      open += call.opens() ? 1 : call.closes() ? -1 : 0;
      try (Lease<Step> lease = plugins.steps().lease(call.name())) {
        Step step = lease.plugin();
        Options options = call.options(step, spec.base());
        if (guardsParts && open == 0 && !call.closes() && !step.isRemoteSafe(options)) {
          warnings.add(
              "step \"%s\": it gets no timeout or retries%s, which are for the parts between a split and its join"
                  .formatted(call.name(), spec.rate().isPresent() ? ", and no rate" : ""));
        }
        Stream.concat(call.nearMiss(step).stream(), step.warnings(options).stream())
            .forEach(warning -> warnings.add("step \"" + call.name() + "\": " + warning));
      } catch (ConfigurationException notKnownHere) {
        // Only a worker has the step, or this form of it, and will say if it is wrong.
      }
    }
    if (spec.policy().mode() != CompletionPolicy.Mode.STRICT
        && bracket.isEmpty()
        && spec.rejects().isEmpty()) {
      warnings.add(
          "the policy lets no stream go without a split: a stream that fails is a failure");
    }
    return warnings;
  }
}

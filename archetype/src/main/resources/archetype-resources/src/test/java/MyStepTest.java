package ${package};

import dev.sluice.api.step.Step;
import dev.sluice.testkit.StepContract;

/** Inherits the tests that every step has to pass. */
class MyStepTest extends StepContract {
  @Override
  protected Step step() {
    return new MyStep();
  }
}

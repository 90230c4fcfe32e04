package dev.sluice.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.step.Step;
import dev.sluice.testkit.StepContract;
import org.junit.jupiter.api.Test;

class UpperStepTest extends StepContract {
  @Override
  protected Step step() {
    return new UpperStep();
  }

  @Test
  void changesAsciiLettersAlone() {
    assertThat(run("`az{ straße".getBytes(UTF_8))).asString(UTF_8).isEqualTo("`AZ{ STRAßE");
  }
}

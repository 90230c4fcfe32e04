package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.step.Step;
import java.util.List;

/** A step whose name, help and options are constants, and which any caller may run. */
abstract class BasicStep implements Step {
  private final String name;
  private final String summary;
  private final String example;
  private final List<Option<?>> options;

  BasicStep(String name, String summary, String example, Option<?>... options) {
    this.name = name;
    this.summary = summary;
    this.example = example;
    this.options = List.of(options);
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final String summary() {
    return summary;
  }

  @Override
  public final String example() {
    return example;
  }

  @Override
  public final List<Option<?>> options() {
    return options;
  }

  @Override
  public boolean isRemoteSafe() {
    return true;
  }
}

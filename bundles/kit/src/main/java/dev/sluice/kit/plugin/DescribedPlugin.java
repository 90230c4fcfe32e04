package dev.sluice.kit.plugin;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Plugin;
import java.util.List;

/** A plug-in whose name, help and options are constants. */
public abstract class DescribedPlugin implements Plugin {
  private final String name;
  private final String summary;
  private final String example;
  private final List<Option<?>> options;

  protected DescribedPlugin(String name, String summary, String example, Option<?>... options) {
    this(name, summary, example, List.of(options));
  }

  protected DescribedPlugin(String name, String summary, String example, List<Option<?>> options) {
    this.name = name;
    this.summary = summary;
    this.example = example;
    this.options = options;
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
}

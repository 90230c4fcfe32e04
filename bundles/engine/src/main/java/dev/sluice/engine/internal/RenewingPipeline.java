package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.ByteStream;

/** A pipeline whose new streams get the best plug-ins now present. */
final class RenewingPipeline implements Pipeline {
  private final PipelineSpec spec;
  private final Succession generations;
  private final Transfers transfers;

  RenewingPipeline(PipelineSpec spec, Succession generations, Transfers transfers) {
    this.spec = spec;
    this.generations = generations;
    this.transfers = transfers;
  }

  /** Read from the names, so that it is known while a step is being swapped. */
  @Override
  public boolean yieldsMany() {
    return count("split") > count("join");
  }

  @Override
  public Transfer run(ByteStream input, Sink sink) {
    if (generations.isClosed()) {
      throw new IllegalStateException("the pipeline is closed");
    }
    return transfers.run(spec.name(), input, generations, generation -> sink);
  }

  @Override
  public void close() {
    generations.close();
  }

  private long count(String family) {
    return spec.steps().stream()
        .filter(step -> step.split("[:,]", 2)[0].strip().equalsIgnoreCase(family))
        .count();
  }
}

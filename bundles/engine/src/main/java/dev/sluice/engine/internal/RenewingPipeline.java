package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.engine.internal.naming.Delivery;
import dev.sluice.engine.internal.naming.NameOwner;
import java.util.Optional;

/** A pipeline whose new streams get the best plug-ins now present. */
final class RenewingPipeline implements Pipeline {
  private final PipelineSpec spec;
  private final Generations generations;
  private final Transfers transfers;

  RenewingPipeline(PipelineSpec spec, Generations generations, Transfers transfers) {
    this.spec = spec;
    this.generations = generations;
    this.transfers = transfers;
  }

  @Override
  public boolean yieldsMany() {
    return spec.yieldsMany();
  }

  @Override
  public Transfer run(ByteStream input, Sink sink) {
    if (generations.isClosed()) {
      throw new IllegalStateException("the pipeline is closed");
    }
    Sink own = sink instanceof LeasedSink leased ? leased.sink() : sink;
    return transfers.run(
        spec.name(),
        input,
        generations,
        generation -> Delivery.to(own, input.metadata(), new NameOwner(), spec.namesByOrigin()),
        Optional.empty());
  }

  @Override
  public void close() {
    generations.close();
  }
}

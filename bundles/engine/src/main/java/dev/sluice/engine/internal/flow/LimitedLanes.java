package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * As many lanes as the user has asked for. Only the innermost parts take {@code slots}, lest they
 * deadlock.
 */
record LimitedLanes(Lanes lanes, int width, Optional<Slots> slots) implements Lanes {
  @Override
  public CompletableFuture<Void> run(
      Metadata metadata, Payload part, PartResults results, Execution execution) {
    Supplier<CompletableFuture<Void>> work = () -> lanes.run(metadata, part, results, execution);
    return slots.isEmpty() ? work.get() : slots.get().run(execution, work);
  }

  @Override
  public Optional<Workers.Scatter> workers() {
    return lanes.workers();
  }

  @Override
  public CompletableFuture<Void> finish() {
    return lanes.finish();
  }

  @Override
  public void cancel(Throwable reason) {
    lanes.cancel(reason);
  }
}

package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Hands parts to workers, from the cores, since a part is hashed before it leaves. */
record RemoteLanes(Workers.Scatter scatter, Cores cores) implements Lanes {

  @Override
  public int width() {
    return scatter.parallelism();
  }

  @Override
  public CompletableFuture<Void> run(
      Metadata metadata, Payload part, PartResults results, Execution execution) {
    return cores.enter(
        () ->
            part instanceof StoredPart stored
                ? scatter.run(metadata, stored.whole(), stored.start(), stored.end(), results)
                : scatter.run(metadata, part, results));
  }

  @Override
  public Optional<Workers.Scatter> workers() {
    return Optional.of(scatter);
  }

  @Override
  public CompletableFuture<Void> finish() {
    return scatter.finish();
  }

  @Override
  public void cancel(Throwable reason) {
    scatter.cancel(reason);
  }
}

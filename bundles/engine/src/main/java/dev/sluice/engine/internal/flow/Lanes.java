package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.util.concurrent.CompletableFuture;

/** Where the parts of one split are processed: on this node's cores, or on workers. */
sealed interface Lanes {

  /** How many parts may run at once. */
  int width();

  CompletableFuture<Void> run(
      Metadata metadata, Payload part, Workers.Results results, Flight flight);

  /** Called once every part has ended. */
  default CompletableFuture<Void> finish() {
    return completedFuture(null);
  }

  default void cancel(Throwable reason) {}

  record Local(Stage body, Cores cores) implements Lanes {
    @Override
    public int width() {
      return cores.count();
    }

    @Override
    public CompletableFuture<Void> run(
        Metadata metadata, Payload part, Workers.Results results, Flight flight) {
      ByteStream input = part.open(metadata);
      return cores.start(
          () -> flight.during(input::cancel, () -> body.run(input, results, flight)));
    }
  }

  record Remote(Workers.Scatter scatter) implements Lanes {
    @Override
    public int width() {
      return scatter.parallelism();
    }

    @Override
    public CompletableFuture<Void> run(
        Metadata metadata, Payload part, Workers.Results results, Flight flight) {
      return scatter.run(metadata, part, results);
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
}

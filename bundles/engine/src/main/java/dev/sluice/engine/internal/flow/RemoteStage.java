package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Omission;
import java.util.concurrent.CompletableFuture;

/** Steps that run on a worker, on the whole stream. Its results flow on as they come. */
record RemoteStage(Workers.Pool pool) implements Stage {
  @Override
  public CompletableFuture<Void> run(ByteStream input, Output output, Execution execution) {
    return pool.run(input, new Unbuffered(output));
  }

  private record Unbuffered(Output output) implements Workers.Results {
    @Override
    public CompletableFuture<Void> write(ByteStream result) {
      return output.write(result);
    }

    @Override
    public void missing(String description) {
      output.missing(description);
    }

    @Override
    public void omitted(Omission omission) {
      output.omitted(omission);
    }

    @Override
    public void reset() {
      throw new IllegalStateException("a pool must not start a whole stream's results again");
    }
  }
}

package dev.sluice.engine.internal.flow;

import dev.sluice.api.step.Join;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.engine.internal.naming.NameTable;
import dev.sluice.engine.internal.naming.Outlet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What earlier runs have done of a stream. Only its first split carries on from there. */
public interface Past {
  Past NONE = new Past() {};

  /** The results of this run's parts, in order. */
  interface Results extends Parts {

    /** What they are when laid end to end. Only the first of them can tell. */
    CompletableFuture<Metadata> describeWhole();
  }

  /** Whether an earlier run has committed the whole stream. */
  default boolean isDone() {
    return false;
  }

  /** What is absent from the work that is done. */
  default Report report() {
    return new Report();
  }

  /** Where the split of this input goes on. Throws if no later run could do so. */
  default Mark startOf(ByteStream input) {
    return Mark.START;
  }

  /** Under whose names earlier runs have written to a sink, which this tells of them. */
  default Optional<NameTable.Owner> ownerIn(Outlet outlet) {
    return Optional.empty();
  }

  /**
   * Joins the results of earlier runs and then those of this one.
   *
   * @param last whether the joined stream goes straight to the sink
   */
  default CompletableFuture<ByteStream> join(
      Join join, Metadata input, Results live, boolean last) {
    return live.describeWhole().thenApply(whole -> join.join(whole, live));
  }

  /** How much of the output lies gathered outside the sink. */
  default long gathered() {
    return 0;
  }
}

package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Omission;

/** Where a stage ends: a sink that also hears what is absent from the streams that it gets. */
public interface Output extends Sink {
  /** Notes a part that the policy let go. */
  void missing(String description);

  /** Notes what a split has left out by rule. */
  void omitted(Omission omission);
}

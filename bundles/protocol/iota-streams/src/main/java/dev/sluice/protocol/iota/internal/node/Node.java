package dev.sluice.protocol.iota.internal.node;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Data filed under indexes, as a Chrysalis node keeps it. */
public interface Node {
  /** The most messages that a node lists for an index. */
  int MAX_RESULTS = 1000;

  /** Gives the id of the message that holds the data. */
  CompletableFuture<Bytes> post(Bytes index, Bytes data);

  CompletableFuture<List<Bytes>> ids(Bytes index);

  /** Nothing if there is no such message, or it holds no data. */
  CompletableFuture<Optional<Bytes>> data(Bytes id);
}

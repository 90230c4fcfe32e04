package dev.sluice.protocol.iota.internal.node;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Data filed under indexes, as a Chrysalis node keeps it. */
public interface Node {
  /** The most messages that a node lists for an index. */
  int MAX_RESULTS = 1000;

  /** Gives the id of the message that holds the data. */
  CompletableFuture<Bytes> post(Bytes index, Bytes data);

  /** The data under an index, which is fetched with blocking calls as it is consumed. */
  Stream<Bytes> filedUnder(Bytes index);
}

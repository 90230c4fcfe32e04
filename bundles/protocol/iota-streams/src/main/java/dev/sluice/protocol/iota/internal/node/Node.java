package dev.sluice.protocol.iota.internal.node;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Data filed under indexes, as a Chrysalis node keeps it. */
public interface Node {
  /** The most messages that a node lists for an index. */
  int MAX_RESULTS = 1000;

  /** How long a turn lasts unless it is taken again. */
  Duration TURN = Duration.ofSeconds(15);

  /** Gives the id of the message that holds the data. */
  CompletableFuture<Bytes> post(Bytes index, Bytes data);

  /** The data under an index, which is fetched with blocking calls as it is consumed. */
  Stream<Bytes> filedUnder(Bytes index);

  /**
   * Our extension: gives the turn at an index to a holder, or renews it. The result is false while
   * another holder has it. A node that knows no turns keeps nobody waiting.
   */
  CompletableFuture<Boolean> takeTurn(Bytes index, Bytes holder);

  /** Frees the turn, if this holder has it. */
  CompletableFuture<Void> endTurn(Bytes index, Bytes holder);
}

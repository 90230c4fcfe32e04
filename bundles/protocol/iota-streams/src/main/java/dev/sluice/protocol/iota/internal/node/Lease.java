package dev.sluice.protocol.iota.internal.node;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.session.Turn;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/** A turn that a node grants. It is renewed until it is closed, and runs out if its holder dies. */
final class Lease implements Turn {
  private static final Logger LOG = System.getLogger(Lease.class.getName());
  private static final Duration RENEWAL = Node.TURN.dividedBy(5);
  private static final Duration PAUSE = Duration.ofMillis(20);

  private final CountDownLatch closed = new CountDownLatch(1);
  private final CompletableFuture<Void> ended;

  private Lease(Node node, Bytes index, Bytes holder) {
    ended =
        Async.blocking(
                () -> {
                  while (!closed.await(RENEWAL.toMillis(), MILLISECONDS)) {
                    node.takeTurn(index, holder).exceptionally(unrenewed -> false).join();
                  }
                  return node.endTurn(index, holder).join();
                })
            .exceptionally(runsOutByItself -> null);
  }

  /** Waits for the turn. Whom the node lets only read, as for want of a token, needs none. */
  static Turn take(Node node, Bytes index, Bytes holder) {
    try {
      while (!Async.await(node.takeTurn(index, holder))) {
        Async.await(Async.after(PAUSE));
      }
      return new Lease(node, index, holder);
    } catch (StreamException e) {
      if (e instanceof CancelledException || OutageException.explains(e)) {
        throw e;
      }
      LOG.log(Level.DEBUG, node + " gives no turn", e);
      return Turn.NONE;
    }
  }

  @Override
  public void close() {
    closed.countDown();
    Async.await(ended);
  }
}

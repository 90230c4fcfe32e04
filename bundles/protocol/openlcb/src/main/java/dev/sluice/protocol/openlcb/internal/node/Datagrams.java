package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Sends and acknowledges datagrams, one at a time for each peer. */
final class Datagrams {
  static final int REPLY_PENDING = 0x80;
  private static final int TRIES = 5;
  private static final Duration BACKOFF = Duration.ofMillis(200);

  private final Node node;
  private final PeerQueues queues;

  Datagrams(Node node) {
    this.node = node;
    this.queues = new PeerQueues(node.clock);
  }

  /** Yields the flags of the acknowledgement. */
  CompletableFuture<Integer> send(int peer, byte[]... parts) {

    return queues.take(peer, () -> attempt(peer, Bytes.join(parts), 1));
  }

  /** How many datagrams a peer has yet to acknowledge. */
  int waitingFor(int peer) {
    return queues.unfinished(peer);
  }

  void acknowledge(int peer, int flags) {
    node.link.send(Mti.DATAGRAM_OK, peer, Bytes.of(flags));
  }

  void reject(int peer, int code) {
    node.link.send(Mti.DATAGRAM_REJECTED, peer, Bytes.field(code, 2));
  }

  void broken(Frame last) {
    if (last.mti() == Mti.DATAGRAM) {
      reject(last.source(), Refusal.NO_START);
    }
  }

  private CompletableFuture<Integer> attempt(int peer, byte[] datagram, int tries) {
    return node.ask(
            peer,
            Mti.DATAGRAM,
            datagram,
            reply -> reply.mti() == Mti.DATAGRAM_OK || reply.mti() == Mti.DATAGRAM_REJECTED)
        .thenCompose(
            reply -> {
              if (reply.mti() == Mti.DATAGRAM_OK) {
                return completedFuture(reply.u8(0));
              }
              if ((reply.u16(0) & Refusal.TEMPORARY) == 0 || tries == TRIES) {
                throw new Refusal("the node refused", reply.u16(0));
              }
              return node.clock
                  .pause(BACKOFF.multipliedBy(tries))
                  .thenCompose(unused -> attempt(peer, datagram, tries + 1));
            });
  }
}

package dev.sluice.protocol.pipestream.internal.session.receive;

import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.util.concurrent.CompletableFuture;

/** What stands behind one connection. It is called on the link's thread, and must not block. */
@FunctionalInterface
public interface Application {

  /** Takes an entity that has no parent. Throwing fails it. */
  void onEntity(ReceivedEntity entity);

  /** Hears of an entity without a parent that failed on its way in, as by a wrong checksum. */
  default void onDamaged(ReceivedEntity entity, Throwable reason) {}

  default CompletableFuture<Outcome> onRequest(Frame.Request request) {
    throw ErrorCode.REFUSED.because("this side takes no requests");
  }
}

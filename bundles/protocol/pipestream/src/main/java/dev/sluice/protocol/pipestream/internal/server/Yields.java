package dev.sluice.protocol.pipestream.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import dev.sluice.protocol.pipestream.internal.wire.YieldToken;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The entities of one connection that have yielded. A token is good once, here alone, and only for
 * the state that it was made for (10.6.1).
 */
final class Yields {
  private static final SecureRandom RANDOM = new SecureRandom();

  /** By their numbers on the wire, less one (6.6.2.1). */
  private static final List<Pause.Reason> REASONS =
      List.of(
          Pause.Reason.EXTERNAL_CALL,
          Pause.Reason.RATE_LIMITED,
          Pause.Reason.AWAITING_SIBLING,
          Pause.Reason.AWAITING_APPROVAL,
          Pause.Reason.RESOURCE_BUSY);

  private final Connection connection;
  private final Map<ByteBuffer, Paused> paused = new ConcurrentHashMap<>();

  private record Paused(
      ReceivedEntity entity, Metadata resumed, CompletableFuture<Metadata> next) {}

  Yields(Connection connection) {
    this.connection = connection;
  }

  /** Reports YIELDED, and gives the metadata for the next attempt once the entity is resumed. */
  CompletableFuture<Metadata> pause(ReceivedEntity entity, Pause pause) {
    var nonce = ByteBuffer.allocate(YieldToken.NONCE_BYTES);
    RANDOM.nextBytes(nonce.array());
    var waiting = new Paused(entity, pause.resume(entity.metadata()), new CompletableFuture<>());
    Duration delay = pause.delay().orElseThrow();
    var token =
        new YieldToken(REASONS.indexOf(pause.reason()) + 1, delay, nonce, checksum(waiting));
    paused.put(nonce, waiting);
    entity.aborted().thenRun(() -> paused.remove(nonce));
    entity.report(Status.YIELDED, token.encode());
    if (!connection.peer().exchangesRequests()) {
      // The draft has no frame with which to resume, so for a plain peer this side does.
      Async.after(delay).thenRun(() -> resume(token.encode()));
    }
    return waiting.next();
  }

  Outcome resume(ByteBuffer presented) {
    Optional<YieldToken> token = YieldToken.decode(presented);
    Paused waiting = token.map(known -> paused.remove(known.nonce())).orElse(null);
    if (waiting == null) {
      connection.providers().counters().increment("pipestream.tokens.refused");
      throw ErrorCode.ENTITY_INVALID.because("the yield token is unknown here, or has been used");
    }
    if (!token.orElseThrow().stateChecksum().equals(checksum(waiting))) {
      waiting.next().complete(waiting.entity().metadata());
      throw ErrorCode.INTEGRITY_ERROR.because(
          "the stopping point does not match, so the entity starts again");
    }
    waiting.next().complete(waiting.resumed());
    return Outcome.DONE;
  }

  /** Covers which entity it is, how long, and the step's state. The payload was verified before. */
  private ByteBuffer checksum(Paused waiting) {
    MessageDigest sha256 = connection.providers().sha256();
    ReceivedEntity entity = waiting.entity();
    sha256.update((entity.key() + " " + entity.payload().length() + " ").getBytes(UTF_8));
    return ByteBuffer.wrap(sha256.digest(Pause.state(waiting.resumed()).orElseThrow()));
  }
}

package dev.sluice.protocol.pipestream.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.pipestream.internal.session.Chunk;
import dev.sluice.protocol.pipestream.internal.session.Incoming;
import dev.sluice.protocol.pipestream.internal.session.Outgoing;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** How a receiver verifies what is too large for the link's thread. */
class PayloadsTest {
  private static final String LARGE = "a".repeat(100_000);

  private final List<Incoming> taken = new ArrayList<>();
  private final Queue<Runnable> elsewhere = new ArrayDeque<>();
  private final Pair pair = new Pair(1, Map.of(), (entity, connection) -> taken.add(entity));

  @Test
  void smallEntityPassesALargeOneThatIsStillBeingHashed() {
    pair.blocking = elsewhere::add;
    pair.send(LARGE);
    pair.settle();
    pair.send("small");
    pair.settle();
    assertThat(taken).extracting(entity -> entity.payload().length()).containsExactly(5L);

    elsewhere.remove().run();
    pair.settle();

    assertThat(taken).extracting(entity -> entity.payload().length()).containsExactly(5L, 100_000L);
  }

  @Test
  void largeEntityWithAWrongChecksumFailsAlone() {
    Chunk right = pair.chunk(LARGE);
    var wrong = new Chunk(right.buffers(), right.length(), pair.chunk("b").checksum(), null, null);

    Outgoing entity = pair.client.entity(Envelope.EMPTY, wrong).send();
    pair.send(LARGE);
    pair.settle();

    assertThatThrownBy(() -> Async.await(entity.done())).hasMessageContaining("checksum is wrong");
    assertThat(taken).extracting(whole -> whole.key().id()).containsExactly(2L);
  }

  @Test
  void entityThatIsGivenUpWhileItWaitsLeavesNothing() {
    pair.blocking = elsewhere::add;
    Outgoing entity = pair.send(LARGE);
    pair.settle();
    entity.abort(new IllegalStateException("no longer wanted"));
    pair.settle();

    elsewhere.remove().run();
    pair.settle();

    assertThat(taken).isEmpty();
    assertThat(pair.toolkit.spooler().bytesInMemory()).isZero();
  }
}

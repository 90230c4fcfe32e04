package dev.sluice.protocol.pipestream.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader.ChunkInfo;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.WholeChecksum;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** How a receiver verifies what is too large for the link's thread. */
class PayloadsTest {
  private static final String LARGE = "a".repeat(100_000);

  private final List<ReceivedEntity> taken = new ArrayList<>();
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
    HashedPayload right = pair.chunk(LARGE);
    var wrong =
        new HashedPayload(right.buffers(), right.length(), pair.chunk("b").checksum(), null, null);

    SentEntity entity = pair.client.entity(Envelope.EMPTY, wrong).send();
    pair.send(LARGE);
    pair.settle();

    assertThatThrownBy(() -> Async.await(entity.done())).hasMessageContaining("checksum is wrong");
    assertThat(taken).extracting(whole -> whole.key().id()).containsExactly(2L);
  }

  @Test
  void entityThatIsGivenUpWhileItWaitsLeavesNothing() {
    pair.blocking = elsewhere::add;
    SentEntity entity = pair.send(LARGE);
    pair.settle();
    entity.abort(new IllegalStateException("no longer wanted"));
    pair.settle();

    elsewhere.remove().run();
    pair.settle();

    assertThat(taken).isEmpty();
    assertThat(pair.providers.spooler().bytesInMemory()).isZero();
  }

  @Test
  void checksumOfTheWholeCoversTheChunksChecksumsInOrder() {
    SentEntity right = sendInChunks("a", "b", checksumOf(true, "a", "b"));
    SentEntity swapped = sendInChunks("b", "a", checksumOf(true, "a", "b"));

    assertThat(taken).extracting(ReceivedEntity::key).containsExactly(right.assigned().join());
    assertThatThrownBy(() -> Async.await(swapped.done())).hasMessageContaining("the whole entity");
  }

  @Test
  void earlierPeersGetTheChecksumOfTheBytes() {
    assertThat(checksumOf(false, "a", "bc"))
        .isEqualTo("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  }

  private String checksumOf(boolean overChecksums, String... texts) {
    var whole = new WholeChecksum(pair.providers.sha256(), overChecksums);
    for (String text : texts) {
      HashedPayload chunk = pair.chunk(text);
      chunk.buffers().forEach(whole::addBytes);
      whole.endChunk(chunk.checksum());
    }
    return whole.hex();
  }

  private SentEntity sendInChunks(String first, String second, String whole) {
    SentEntity entity =
        pair.client
            .entity(Envelope.EMPTY, pair.chunk(first).asChunk(new ChunkInfo(2, 0, 0), null))
            .send();
    pair.settle();
    entity.sendMore(pair.chunk(second).asChunk(new ChunkInfo(2, 1, first.length()), whole));
    pair.settle();
    return entity;
  }
}

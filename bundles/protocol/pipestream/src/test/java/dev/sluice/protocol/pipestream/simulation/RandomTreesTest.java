package dev.sluice.protocol.pipestream.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.transfer.Rehydration;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** Whole trees between two connections, in any order of arrival and with any one fault. */
class RandomTreesTest {
  private static final int TREES = 4000;
  private static final Envelope PARENT = Envelope.EMPTY.with(Envelope.ROLE, Envelope.SEQUENCE);

  private enum Fault {
    NONE,
    SENDER_ABORTS,
    RECEIVER_FAILS,
    BYTE_FLIPS,
    LINK_BREAKS
  }

  @Test
  void eachTreeEndsWithTheRightOutputOrAnHonestFailureAndLeavesNothingBehind() {
    var failures = new EnumMap<Fault, Integer>(Fault.class);
    for (int seed = 0; seed < TREES; seed++) {
      Fault fault = Fault.values()[seed % Fault.values().length];
      try {
        failures.merge(fault, new Trial(seed, fault).succeeds() ? 0 : 1, Integer::sum);
      } catch (AssertionError e) {
        throw new AssertionError("seed " + seed + ", " + fault + ": " + e.getMessage(), e);
      }
    }
    assertThat(failures.remove(Fault.NONE)).isZero();
    assertThat(failures.values()).allMatch(count -> count > TREES / 50);
  }

  private static final class Trial {
    final Random random;
    final Fault fault;
    final Pair pair;
    final StringBuilder expected = new StringBuilder();
    final List<SentEntity> sent = new ArrayList<>();
    ReceivedEntity received;
    String committed;

    Trial(int seed, Fault fault) {
      this.random = new Random(seed * 7919L);
      this.fault = fault;
      this.pair =
          new Pair(
              seed,
              Map.of("window", "" + (1 + random.nextInt(6)), "layer", "" + (1 + random.nextInt(2))),
              this::receive);
    }

    void receive(ReceivedEntity entity, Connection connection) {
      received = entity;
      entity.endWith(
          ByteStreams.readAll(Rehydration.of(entity, connection), 1 << 20)
              .thenAccept(bytes -> committed = new String(bytes, UTF_8)));
    }

    boolean succeeds() {
      Connection sender = random.nextBoolean() ? pair.client : pair.server;
      SentEntity root = grow(sender::entity, random.nextInt(8));
      for (int steps = random.nextInt(1 + 12 * sent.size()); steps > 0; steps--) {
        pair.network.step();
      }
      strike();
      pair.settle();

      assertThat(sent.stream().filter(entity -> !entity.done().isDone()).count())
          .as("unfinished")
          .isZero();
      boolean complete = !root.done().isCompletedExceptionally();
      if (complete || committed != null) {
        assertThat(committed).isEqualTo(expected.toString());
      }
      // A connection that retires closes only if both its ends hold nothing.
      pair.server.retire();
      pair.network.run(Duration.ofSeconds(3));
      assertThat(pair.client.closed()).isDone();
      assertThat(pair.server.closed()).isDone();
      if (fault != Fault.LINK_BREAKS) {
        assertThat(pair.server.closed().join().code())
            .as(pair.server.closed().join().getMessage())
            .isEqualTo(ErrorCode.NO_ERROR);
        assertThat(pair.server.isIdle()).isTrue();
      }
      assertThat(pair.providers.spooler().bytesInMemory()).isZero();
      return complete;
    }

    SentEntity grow(BiFunction<Envelope, HashedPayload, SentEntity> make, int depth) {
      if (depth == 0) {
        return leaf(make);
      }
      SentEntity parent = make.apply(PARENT, pair.chunk("")).send();
      sent.add(parent);
      for (int children = random.nextInt(sent.size() > 40 ? 2 : 5); children > 0; children--) {
        grow(parent::child, random.nextBoolean() ? depth - 1 : 0);
      }
      parent.seal();
      return parent;
    }

    SentEntity leaf(BiFunction<Envelope, HashedPayload, SentEntity> make) {
      String text = "<" + sent.size() + ">";
      boolean chunked = random.nextInt(4) == 0;
      expected.append(text).append(chunked ? "more." : "");
      HashedPayload first = pair.chunk(text);
      SentEntity leaf =
          make.apply(
                  Envelope.EMPTY,
                  chunked ? first.asChunk(new EntityHeader.ChunkInfo(2, 0, 0), null) : first)
              .send();
      if (chunked) {
        HashedPayload second =
            pair.chunk("more.").asChunk(new EntityHeader.ChunkInfo(2, 1, text.length()), null);
        leaf.written().thenRun(() -> leaf.sendMore(second));
      }
      sent.add(leaf);
      return leaf;
    }

    void strike() {
      var reason = new StreamException("struck");
      switch (fault) {
        case NONE -> {}
        case SENDER_ABORTS -> sent.get(random.nextInt(sent.size())).abort(reason);
        case RECEIVER_FAILS ->
            Optional.ofNullable(received).ifPresent(entity -> entity.fail(reason));
        case LINK_BREAKS -> pair.network.cut(1);
        case BYTE_FLIPS ->
            pair.network.tamper =
                bytes ->
                    bytes[bytes.length - 1] ^=
                        (byte) (bytes[bytes.length - 1] == '>' && random.nextBoolean() ? 1 : 0);
      }
    }
  }
}

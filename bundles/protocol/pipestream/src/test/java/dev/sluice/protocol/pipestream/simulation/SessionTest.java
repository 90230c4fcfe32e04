package dev.sluice.protocol.pipestream.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.pipestream.internal.session.ConnectionLostException;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.NotAcceptedException;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.transfer.Destination;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Draft02;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.FrameReader;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SessionTest {
  private final List<ReceivedEntity> held = new ArrayList<>();

  private Pair pair(String... options) {
    var map = new HashMap<String, String>();
    for (int i = 0; i < options.length; i += 2) {
      map.put(options[i], options[i + 1]);
    }
    return new Pair(1, map, (entity, connection) -> held.add(entity));
  }

  private ReceivedEntity held(long id) {
    return held.stream()
        .filter(entity -> entity.key().id() == id && !entity.ended().isDone())
        .findAny()
        .orElseThrow();
  }

  @Test
  void windowOpensOnlyWhenTheCursorMoves() {
    Pair pair = pair("window", "2");
    Stream.of("a", "b", "c").forEach(pair::send);
    pair.settle();
    held(2).complete(Outcome.DONE);
    pair.settle();
    assertThat(held).hasSize(2);
    held(1).complete(Outcome.DONE);
    pair.settle();
    assertThat(held).hasSize(3);
  }

  @Test
  void checkpointHoldsLaterEntitiesUntilEarlierOnesHaveEnded() {
    Pair pair = pair();
    pair.send("before");
    CompletableFuture<Void> checkpoint = pair.client.checkpoint();
    pair.settle();
    pair.send("after");
    pair.settle();
    assertThat(held).hasSize(1);
    assertThat(checkpoint).isNotDone();
    held(1).fail(new IOException("any end will do"));
    pair.settle();
    assertThat(checkpoint).isCompleted();
    assertThat(held).hasSize(2);
  }

  @Test
  void checkpointThatStaysShutClosesTheConnection() {
    Pair pair = pair();
    pair.send("stuck");
    CompletableFuture<Void> checkpoint = pair.client.checkpoint();
    pair.network.run(Duration.ofSeconds(29));
    assertThat(checkpoint).isNotDone();
    pair.network.run(Duration.ofSeconds(2));
    assertThat(pair.client.closed().getNow(null).code()).isEqualTo(ErrorCode.CHECKPOINT_TIMEOUT);
    assertThat(checkpoint).isCompletedExceptionally();
  }

  @Test
  void barrierWaitsForItsSubtreeAloneAndParentForItsSeal() {
    Pair pair = pair();
    SentEntity parent = pair.parent(Envelope.SCATTER);
    pair.send("unrelated");
    parent.child(Envelope.EMPTY, pair.chunk("child")).send();
    CompletableFuture<Void> barrier = parent.barrier();
    pair.settle();
    var children = new ArrayList<ReceivedEntity>();
    CompletableFuture<Void> rehydrating = held(1).children(children::add);
    pair.settle();
    assertThat(barrier).isNotDone();
    children.get(0).complete(Outcome.DONE);
    pair.settle();
    assertThat(barrier).isCompleted();
    assertThat(rehydrating).isNotDone();
    parent.seal();
    pair.settle();
    assertThat(rehydrating).isCompleted();
  }

  @Test
  void goAwayFinishesAcceptedWorkAndHandsBackTheRest() {
    Pair pair = pair();
    SentEntity accepted = pair.send("early");
    pair.settle();
    pair.server.drain(Duration.ofMinutes(1));
    SentEntity crossing = pair.send("late");
    pair.settle();
    assertThatThrownBy(() -> Async.await(crossing.done())).isInstanceOf(NotAcceptedException.class);
    assertThat(pair.client.takesNewWork()).isFalse();
    assertThat(pair.client.closed()).isNotDone();
    held(1).complete(Outcome.DONE);
    pair.settle();
    assertThat(accepted.done()).isCompleted();
    assertThat(pair.server.closed().getNow(null).code()).isEqualTo(ErrorCode.NO_ERROR);
  }

  @Test
  void heartbeatsKeepAQuietConnectionAndSilenceEndsIt() {
    Pair pair = pair("keepalive", "10s");
    SentEntity waiting = pair.send("slow");
    pair.network.run(Duration.ofHours(1));
    pair.network.silence(1);
    pair.network.run(Duration.ofSeconds(15));
    assertThat(waiting.done()).isNotDone();
    pair.network.run(Duration.ofSeconds(25));
    assertThatThrownBy(() -> Async.await(waiting.done()))
        .isInstanceOfSatisfying(
            ConnectionLostException.class,
            lost -> assertThat(lost.code()).isEqualTo(ErrorCode.IDLE_TIMEOUT));
    assertThat(held.get(0).aborted()).isDone();
  }

  @Test
  void pacedControlStreamLooksTheSameBusyOrIdleAndChildrenArePadded() {
    Pair pair = pair("pace", "100ms", "pad-children", "8");
    pair.network.controlWrites.clear();
    var pipe = new StreamPipe(Metadata.named("live"), 9);
    pipe.write(UTF_8.encode("one piece"));
    pipe.complete();
    Upload.of(pipe.stream(), pair.providers)
        .join()
        .send(new Destination(pair.client, null, envelope -> envelope, entity -> {}));
    pair.settle();
    var children = new ArrayList<ReceivedEntity>();
    held(1).children(children::add);
    pair.settle();
    assertThat(children).hasSize(8);
    assertThat(pair.network.controlWrites).hasSize(2 * 20).containsOnly(1024);
  }

  @Test
  void senderKeepsToTheAgreedDepthAndScopeSize() {
    Pair pair = pair("max-depth", "1", "max-entities-per-scope", "1");
    SentEntity parent = pair.parent(Envelope.SCATTER);
    SentEntity deep =
        parent.child(Envelope.EMPTY.with(Envelope.ROLE, Envelope.SCATTER), pair.chunk("")).send();
    parent.child(Envelope.EMPTY, pair.chunk("first")).send();
    SentEntity second = parent.child(Envelope.EMPTY, pair.chunk("second")).send();
    pair.settle();
    assertThatThrownBy(() -> Async.await(deep.done())).hasMessageContaining("deep");
    assertThatThrownBy(() -> Async.await(second.done())).hasMessageContaining("no more parts");
    assertThat(pair.client.closed()).isNotDone();
  }

  @Test
  void connectionWhoseCursorIsStuckGivesWayBeforeItsWindowFills() {
    Pair pair = pair("window", "8");
    IntStream.range(0, 6).forEach(i -> pair.send("x"));
    pair.settle();
    IntStream.rangeClosed(2, 6).forEach(id -> held(id).complete(Outcome.DONE));
    pair.settle();
    assertThat(pair.client.takesNewWork()).isFalse();
  }

  @Test
  void busyControlStreamKeepsItsBeatAndGrowsInWholeKibibytes() {
    Pair pair = pair("pace", "100ms");
    pair.network.controlWrites.clear();
    IntStream.range(0, 1000).forEach(i -> pair.send("x"));
    pair.settle();
    held.forEach(entity -> entity.complete(Outcome.DONE));
    pair.settle();

    assertThat(pair.client.isIdle()).isTrue();
    assertThat(pair.network.controlWrites)
        .hasSize(2 * 20)
        .allMatch(size -> size % 1024 == 0)
        .anyMatch(size -> size > 1024);
  }

  @Test
  void connectionThatAgreedOnProtobufWritesItsHeadersInIt() {
    Pair pair = pair("format", "protobuf");
    var streams = new ArrayList<ByteBuffer>();
    pair.network.tamper = bytes -> streams.add(ByteBuffer.wrap(bytes));
    pair.send("four");
    pair.settle();

    assertThat(List.of(pair.client, pair.server)).allMatch(end -> end.agreed().protobuf());
    Fields header =
        Pair.PROTOBUF.decode("entity-header", streams.get(0).slice(4, streams.get(0).getInt(0)));
    assertThat(header.asMap()).containsEntry("entity-id", 1L).containsEntry("payload-length", 4L);
    assertThat(held(1).payload().length()).isEqualTo(4);
  }

  @Test
  void nothingIsAllocatedOnTheWordOfALength() {
    Pair pair = pair();
    HashedPayload one = pair.chunk("1");
    var boastful = new HashedPayload(one.buffers(), 1 << 30, one.checksum(), null, null);
    var threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    long allocated = 0;
    // The first round loads classes.
    for (int round = 0; round < 2; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      SentEntity entity = pair.client.entity(Envelope.EMPTY, boastful).send();
      pair.settle();
      for (int type : new int[] {0x81, 0x90}) {
        new FrameReader(new Draft02(pair.providers.cbor(), pair.providers.cbor()))
            .read(ByteBuffer.allocate(6).put((byte) type).putInt(1 << 20).clear(), frame -> {});
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
      assertThatThrownBy(() -> Async.await(entity.done())).hasMessageContaining("shorter");
    }

    assertThat(allocated).isLessThan(128 * 1024);
  }
}

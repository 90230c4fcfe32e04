package dev.sluice.protocol.openlcb.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.GridConnect;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StreamsTest {
  private final Simulation time = new Simulation();
  private final Simulation.Bus bus = time.new Bus();
  private final Node source = bus.node(1, 2048, Map.of());

  private CompletableFuture<Void> send(ByteStream stream) {
    return source.client().send(new NodeId(2), Simulation.CONTENT, stream);
  }

  private CompletableFuture<Void> send(byte[] data) {
    return send(ByteStreams.of(Metadata.named("data"), data));
  }

  private void bothFail(CompletableFuture<Void> sent, String atSource, String atDestination) {
    assertThatThrownBy(() -> time.finish(sent)).hasMessageContaining(atSource);
    assertThatThrownBy(() -> time.finish(time.received.get(0))).hasMessageContaining(atDestination);
  }

  private static Predicate<Frame> dataFrame(int number) {
    var seen = new AtomicInteger();
    return frame -> frame.mti() == Mti.STREAM_DATA && seen.incrementAndGet() == number;
  }

  /** Checks the credit from the frames alone, and returns the window. */
  private static long checkWindow(List<Frame> log) {
    long window = 0;
    long credit = 0;
    for (Frame frame : log) {
      switch (frame.mti()) {
        case Mti.STREAM_REPLY -> credit = window = Bytes.number(frame.payload(), 0, 2);
        case Mti.STREAM_PROCEED -> credit += window;
        case Mti.STREAM_DATA -> credit -= frame.data().length - 1;
        default -> {}
      }
      assertThat(credit).isBetween(0L, window);
    }
    return window;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStreamFillsTheBusAndKeepsToItsWindow(boolean bridged) {
    Simulation.Bus far = bridged ? time.new Bus() : bus;
    if (bridged) {
      var bridge = new Bridge(1024);
      bus.join(bridge);
      far.join(bridge);
    }
    far.node(2, 2048, Map.of());
    byte[] data = Simulation.noise(100_000);
    long start = time.now;
    CompletableFuture<Void> sent = send(data);
    time.pass(20);
    assertThat(time.finish(time.received.get(0))).isEqualTo(data);
    double share = data.length / 7.0 * Simulation.Bus.nanos(8) / (time.now - start);
    System.out.printf("bridged %s: %.1f%% of the payload rate%n", bridged, 100 * share);
    assertThat(share).isBetween(0.95, 1.0);
    time.finish(sent);
    assertThat(List.of(checkWindow(bus.log), checkWindow(far.log)))
        .containsOnly(bridged ? 1024L : 2048L);
  }

  @Property(seed = "8", tries = 60)
  void anyLengthCrossesAnyWindow(
      @ForAll @IntRange(max = 1100) int length, @ForAll @IntRange(min = 1, max = 600) int window) {
    var fresh = new StreamsTest();
    fresh.bus.node(2, window, Map.of());
    fresh.time.finish(fresh.send(Simulation.noise(length)));
    assertThat(fresh.time.received.get(0).getNow(null)).isEqualTo(Simulation.noise(length));
    assertThat(checkWindow(fresh.bus.log)).isLessThanOrEqualTo(window);
  }

  @Test
  void manyStreamsRunAtOnce() {
    bus.node(2, 256, Map.of());
    List<byte[]> all = IntStream.range(600, 640).mapToObj(Simulation::noise).toList();
    all.stream().map(this::send).toList().forEach(time::finish);
    assertThat(time.received.stream().map(bytes -> bytes.getNow(null)))
        .containsExactlyInAnyOrderElementsOf(all);
  }

  @Test
  void anUnknownContentIsRefused() {
    bus.node(2, 256, Map.of());
    ByteStream data = ByteStreams.of(Metadata.named("data"), new byte[1]);
    assertThatThrownBy(() -> time.finish(source.client().send(new NodeId(2), new NodeId(7), data)))
        .hasMessageContaining("(1040)");
  }

  @Test
  void anIdleStreamIsKeptAliveAndAFailedOneNeverCompletes() {
    bus.node(2, 256, Map.of());
    var pipe = new StreamPipe(Metadata.named("slow"), 100);
    CompletableFuture<Void> sent = send(pipe.stream());
    pipe.write(ByteBuffer.allocate(10));
    time.pass(300_000);
    assertThat(bus.log)
        .anyMatch(frame -> frame.mti() == Mti.STREAM_DATA && frame.data().length == 1);
    pipe.fail(new IOException("disk gone"));
    bothFail(sent, "disk gone", "ended the stream");
  }

  @Test
  void aSlowReaderHoldsTheSourceBackAndItsCancellingCrosses() {
    var held = new AtomicReference<ByteStream>();
    time.sink =
        stream -> {
          held.set(stream);
          return new CompletableFuture<>();
        };
    bus.node(2, 2048, Map.of());
    CompletableFuture<Void> sent = send(new byte[500_000]);
    time.pass(60_000);
    assertThat(bus.log.stream().filter(frame -> frame.mti() == Mti.STREAM_PROCEED).count())
        .isLessThanOrEqualTo(32);
    held.get().cancel(new CancelledException("enough"));
    assertThatThrownBy(() -> time.finish(sent)).hasMessageContaining("ended the stream");
  }

  @ParameterizedTest
  @ValueSource(strings = {"commits", "fails", "restarts", "vanishes"})
  void aSourceThatHasSentAllWaitsForTheCommit(String outcome) {
    var commit = new CompletableFuture<Void>();
    time.sink = stream -> commit;
    Node destination = bus.node(2, 2048, Map.of());
    CompletableFuture<Void> sent = send(new byte[100]);
    time.pass(60_000);
    assertThat(sent).isNotDone();
    switch (outcome) {
      case "commits" -> commit.complete(null);
      case "fails" -> commit.completeExceptionally(new IOException("disk full"));
      case "restarts" -> destination.login();
      default -> bus.loses = frame -> true;
    }
    time.pass(30_000);
    assertThat(sent).isDone();
    assertThat(sent.isCompletedExceptionally()).isEqualTo(!outcome.equals("commits"));
  }

  @Test
  void theCountRevealsALostFrame() {
    bus.node(2, 2048, Map.of());
    bus.loses = dataFrame(5);
    bothFail(send(new byte[1000]), "transfer error", "sent 1000 bytes, but 993 arrived");
  }

  @Test
  void aFrameLostBeforeTheLastWindowEndsInATimeout() {
    bus.node(2, 256, Map.of());
    bus.loses = dataFrame(5);
    bothFail(send(new byte[1000]), "a frame was lost", "ended the stream");
  }

  @Test
  void aNodeThatVanishesFailsBothEnds() {
    bus.node(2, 256, Map.of());
    CompletableFuture<Void> sent = send(new byte[10_000]);
    time.pass(300);
    bus.loses = frame -> true;
    bothFail(sent, "fell silent", "fell silent");
  }

  @Test
  void aNodeThatRestartsFailsTheStreamAndTakesTheNext() {
    Node destination = bus.node(2, 256, Map.of());
    CompletableFuture<Void> sent = send(new byte[10_000]);
    time.pass(300);
    destination.login();
    bothFail(sent, "restarted", "connection was lost");
    time.finish(send(new byte[3]));
    assertThat(time.received.get(1).getNow(null)).hasSize(3);
  }

  @Test
  void anAliasCollisionFailsTheStreamAndTheNextUsesANewAlias() {
    bus.node(2, 256, Map.of());
    CompletableFuture<Void> sent = send(new byte[10_000]);
    time.pass(300);
    int alias = source.link.alias();
    source.receive(new Frame(0x1949_0000 | alias, new byte[0]));
    bothFail(sent, "used our alias", "left the network");
    time.finish(send(new byte[3]));
    assertThat(time.received.get(1).getNow(null)).hasSize(3);
    assertThat(source.link.alias()).isNotEqualTo(alias);
  }

  @Test
  void aSecondNodeWithOurIdIsNoticed() {
    Node twin = bus.node(1, 256, Map.of());
    time.pass(50);
    assertThat(List.of(twin.duplicate(), source.duplicate())).allMatch(CompletableFuture::isDone);
  }

  @Test
  void aliasesFollowThePreferredGenerator() {
    Node node = bus.node(0x1B0C_A37A_4BA9L, 256, Map.of());
    for (int alias : List.of(0x11E, 0x521, 0x42E)) {
      assertThat(node.link.alias()).isEqualTo(alias);
      node.receive(new Frame(0x1949_0000 | alias, new byte[0]));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "07,           198A8123N00010500,, true",
    "07,           198A8123N000105000000,, true",
    "07,           198A8123N0001050000000001,, true",
    "07,           198A8123N00010500FFFFFFFF,, true",
    "07,           198A8123N0001050000000002,, false",
    "07,           198A8123N1001050000000000, 198A8123N200101, true",
    "07,           198A8123N1001050000000000, 198A8123N20010001, true",
    "07,           198A8123N1001050000000000, 198A8123N200100000001, true",
    "07,           198A8123N1001050000000000, 198A8123N200100000002, false",
    "'',           198A8123N0001050000000001, 1F001123N0007, true",
    "0707,         198A8123N00010500,, false"
  })
  void everyFormOfCompleteIsRead(String data, String first, String second, boolean whole) {
    String frames =
        ":X19CC8123N10010001000005FF;:X19CC8123N2001030000000099;:X1F001123N00%s;:X%s;:X%s;"
            .formatted(data, first, second);
    new GridConnect().decode(frames.getBytes(UTF_8), frames.length()).forEach(source::receive);
    time.pass(1000);
    assertThat(
            time.received
                .get(0)
                .handle(
                    (bytes, failure) ->
                        Arrays.equals(bytes, Bytes.of(7))
                            ? "whole"
                            : failure == null ? "wrong" : "failed"))
        .isCompletedWithValue(whole ? "whole" : "failed");
  }

  @Test
  void aBridgeKeepsOrderAndDropsWhatATerminatedStreamLeft() {
    var bridge = new Bridge(256);
    Bridge.Port near = bridge.attach(Bridge.Kind.SEGMENT, () -> {}, () -> {});
    Bridge.Port far = bridge.attach(Bridge.Kind.SEGMENT, () -> {}, () -> {});
    List<Frame> stream =
        List.of(
            new Frame(0x1F00_2001, Bytes.of(0, 9)),
            new Frame(0x1F00_2001, Bytes.of(0)),
            new Frame(0x198A_8001, Bytes.of(0, 2, 0, 0)));
    stream.forEach(near::accept);
    assertThat(Stream.generate(far::poll).limit(4).flatMap(Optional::stream))
        .containsExactlyElementsOf(stream);
    stream.forEach(near::accept);
    far.accept(new Frame(0x1988_8002, Bytes.of(0, 1, 0, 0)));
    far.accept(new Frame(0x190A_8002, Bytes.of(0, 1, 0x20, 0, 0x1F, 0x88)));
    assertThat(far.poll()).isEmpty();
    assertThat(near.poll().orElseThrow().mti()).isEqualTo(Mti.TERMINATE);
  }
}

package dev.sluice.protocol.openlcb.internal.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryTest {
  private static final NodeId SERVER = new NodeId(2);

  private final Simulation time = new Simulation();
  private final Simulation.Bus bus = time.new Bus();
  private final Simulation.Ram config = new Simulation.Ram(Simulation.noise(1000));
  private final Simulation.Ram flash = new Simulation.Ram(new byte[1]);
  private final Node us = bus.node(1, 2048, Map.of());
  private final Client client = us.client();
  private final Node server =
      bus.node(2, 2048, Map.of(0xFD, config, 0xEF, flash, 0x10, () -> new byte[5]));

  private byte[] read(int space, long address, long count) {
    var pipe = new StreamPipe(Metadata.named("memory"), 1 << 20);
    time.finish(client.read(SERVER, space, address, count, pipe, Progress.NONE));
    pipe.complete();
    return ByteStreams.readAll(pipe.stream(), 1 << 20).getNow(null);
  }

  /** Has the server reject the stream commands, as a node does that only advertises them. */
  private void refuseStreams() {
    var dropping = new AtomicBoolean();
    bus.loses =
        frame -> {
          if (frame.mti() != Mti.DATAGRAM || frame.source() != 1) {
            return false;
          }
          if (frame.isFirst()) {
            dropping.set((frame.data()[1] & 0xB0) == 0x20);
            if (dropping.get()) {
              server.datagrams.reject(1, Refusal.UNKNOWN_COMMAND);
            }
          }
          return dropping.get();
        };
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void memoryAndFirmwareGoByStreamOrElseByDatagrams(boolean streams) {
    if (!streams) {
      refuseStreams();
    }
    assertThat(read(0xFD, 0, LccNode.TO_THE_END)).isEqualTo(config.content);
    assertThat(
            time.finish(
                client.write(
                    SERVER, 0xFD, 100, Simulation.noise(300), Optional.empty(), Progress.NONE)))
        .isTrue();
    assertThat(read(0xFD, 100, 300)).isEqualTo(Simulation.noise(300));
    assertThat(config.content)
        .hasSize(1000)
        .startsWith(Bytes.slice(Simulation.noise(1000), 0, 100));
    time.finish(client.firmware(SERVER, Simulation.noise(4096), Progress.NONE));
    assertThat(flash.content).isEqualTo(Simulation.noise(4096));
    assertThat(bus.log.stream().anyMatch(frame -> frame.mti() == Mti.STREAM_DATA))
        .isEqualTo(streams);
  }

  @Test
  void nodeThatNeverAcknowledgesRepliesIsToldToWaitAndOthersAreServed() {
    Consumer<Frame> deaf = bus.tap(frame -> {}, () -> {});
    int header = 0x1A00_0123 | (server.link.alias() << 12);
    for (int i = 0; i < 20; i++) {
      deaf.accept(new Frame(header, Bytes.of(Access.PROTOCOL, Access.OPTIONS)));
    }
    time.pass(1000);
    assertThat(bus.log).filteredOn(frame -> frame.mti() == Mti.DATAGRAM_REJECTED).hasSize(4);
    assertThat(read(0xFD, 0, 1000)).isEqualTo(config.content);
  }

  @Test
  void whatDoesNotFitIsRefused() {
    assertThatThrownBy(() -> read(0x77, 0, 1)).hasMessageContaining("no such space");
    assertThatThrownBy(() -> read(0xFD, 999, 2)).hasMessageContaining("beyond the end");
    for (int space : List.of(0x10, 0xEF)) {
      assertThatThrownBy(
              () ->
                  time.finish(
                      client.write(SERVER, space, 0, new byte[1], Optional.empty(), Progress.NONE)))
          .hasMessageContaining("read-only");
    }
    assertThatThrownBy(
            () ->
                time.finish(
                    client.write(SERVER, 0xFD, 1, new byte[1000], Optional.empty(), Progress.NONE)))
        .hasMessageContaining("do not fit");
    assertThatThrownBy(() -> time.finish(client.describe(new NodeId(9))))
        .hasMessageContaining("no node with this ID");
  }

  @Test
  void aLostFrameChangesNoSpaceAndYieldsNoShortRead() {
    var seen = new AtomicInteger();
    bus.loses = frame -> frame.mti() == Mti.STREAM_DATA && seen.incrementAndGet() % 50 == 0;
    assertThatThrownBy(() -> read(0xFD, 0, LccNode.TO_THE_END))
        .hasMessageContaining("sent 1000 bytes");
    assertThatThrownBy(
            () ->
                time.finish(
                    new RemoteMemory(us, 2).writeStream(0xFD, 0, new byte[900], Progress.NONE)))
        .hasMessageContaining("transfer error");
    assertThatThrownBy(() -> time.finish(client.firmware(SERVER, new byte[900], Progress.NONE)))
        .hasMessageContaining("transfer error");
    assertThat(config.content).isEqualTo(Simulation.noise(1000));
    assertThat(flash.content).hasSize(1);
  }

  @Test
  void readingBackRevealsMemoryThatDidNotTakeTheWrite() {
    bus.loses =
        frame -> {
          config.content[7] = 1;
          return false;
        };
    assertThatThrownBy(
            () ->
                time.finish(
                    client.write(SERVER, 0xFD, 0, new byte[20], Optional.empty(), Progress.NONE)))
        .hasMessageContaining("address 7 reads back");
  }

  @Test
  void streamThatLosesFramesIsDoneAgainByDatagrams() {
    var seen = new AtomicInteger();
    bus.loses = frame -> frame.mti() == Mti.STREAM_DATA && seen.incrementAndGet() % 50 == 0;
    byte[] data = Simulation.noise(999);
    assertThat(time.finish(client.write(SERVER, 0xFD, 0, data, Optional.empty(), Progress.NONE)))
        .isTrue();
    assertThat(time.finish(client.fetch(SERVER, 0xFD, 0, 999, Progress.NONE))).isEqualTo(data);
  }

  @Test
  void lockGoesToTheFirstWhoAsksUntilItIsFreed() {
    time.pass(100);
    List<Long> holders =
        Stream.of(5L, 6L, 0L, 6L)
            .map(
                asker -> {
                  CompletableFuture<Message> reply =
                      us.replies.expect(2, message -> message.mti() == Mti.DATAGRAM);
                  us.datagrams.send(2, Bytes.of(0x20, 0x88), Bytes.field(asker, 6));
                  assertThat(time.finish(reply).data()).hasSize(8).startsWith(0x20, 0x8A);
                  return reply.join().number(2, 6);
                })
            .toList();
    assertThat(holders).containsExactly(5L, 5L, 0L, 6L);
  }

  @Test
  void nodesAreListedByName() {
    assertThat(time.finish(client.nodes()))
        .containsExactly(new NodeInfo(SERVER, "Sluice", "Gateway", "", "1", "node 2", ""));
  }

  @Property(seed = "8", tries = 30)
  void aNodeStillServesAfterArbitraryMessages(@ForAll long seed) {
    var fresh = new MemoryTest();
    var random = new Random(seed);
    int[] kinds = {
      Mti.DATAGRAM,
      Mti.STREAM_INITIATE,
      Mti.STREAM_DATA,
      Mti.STREAM_PROCEED,
      Mti.STREAM_COMPLETE,
      Mti.TERMINATE,
      0x948
    };
    for (int i = 0; i < 300; i++) {
      var data = new byte[1 + random.nextInt(14)];
      random.nextBytes(data);
      data[0] = Access.PROTOCOL;
      new Message(kinds[random.nextInt(kinds.length)], 0x123, 2, data)
          .frames().stream().filter(frame -> random.nextInt(9) > 0).forEach(fresh.server::receive);
      fresh.time.pass(5);
    }
    assertThat(fresh.read(0x10, 0, 5)).hasSize(5);
  }
}

package dev.sluice.transport.quic;

import static dev.sluice.transport.quic.Peer.get;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamsTest extends Loopback {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 65_536, 65_537, 30_000_000})
  void finNeverCutsAWriteShort(int length) throws Exception {
    connect(4);
    byte[] bytes = noise(length);
    get(client.call(link -> link.openOneWay().write(true, ByteBuffer.wrap(bytes))));
    assertThat(Arrays.mismatch(get(server.next().ended), bytes)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8, 256})
  void streamsWaitForCreditWhichAlwaysComesBack(int limit) throws Exception {
    connect(limit);
    int count = 100 * limit;
    client.run(
        link -> {
          for (int i = 0; i < count; i++) {
            link.openOneWay()
                .write(true, ByteBuffer.allocate(4).putInt(0, i), ByteBuffer.allocate(1020));
          }
        });
    var seen = new HashSet<Integer>();
    for (int i = 0; i < count; i++) {
      seen.add(ByteBuffer.wrap(get(server.next().ended)).getInt());
    }
    assertThat(seen).hasSize(count);
  }

  @Test
  void aTwoWayStreamAnswersAfterItsInputHasEnded() throws Exception {
    connect(4);
    var answer = new Peer.Heard(null);
    client.run(link -> link.openTwoWay(answer).write(true, UTF_8.encode("ping")));
    Peer.Heard question = server.next();
    assertThat(get(question.ended)).asString(UTF_8).isEqualTo("ping");
    server.run(
        link -> {
          question.stream.write(false, UTF_8.encode("po"));
          question.stream.write(false, UTF_8.encode("ng"));
          question.stream.write(true);
        });
    assertThat(get(answer.ended)).asString(UTF_8).isEqualTo("pong");
  }

  @Test
  void aTwoWayStreamOvertakesBulkData() throws Exception {
    connect(4);
    var bulkWasAhead =
        client.call(
            link -> {
              var bulkTaken = link.openOneWay().write(true, ByteBuffer.allocate(60_000_000));
              return link.openTwoWay(new Peer.Heard(null))
                  .write(true, ByteBuffer.allocate(200_000))
                  .thenApply(taken -> bulkTaken.isDone());
            });
    assertThat(get(bulkWasAhead)).isFalse();
  }

  @Test
  void aResetFailsQueuedWritesTellsItsCodeAndFreesTheSlot() throws Exception {
    connect(2);
    for (int code = 1; code <= 10; code++) {
      int sent = code;
      LinkStream stream = client.call(Link::openOneWay);
      var written =
          client.call(
              link -> stream.write(false, ByteBuffer.allocate(sent % 2 == 0 ? 1 : 20_000_000)));
      Peer.Heard heard = server.next();
      var late =
          client.call(
              link -> {
                var queued = stream.write(true, ByteBuffer.allocate(1));
                stream.reset(sent);
                return queued;
              });
      assertThat(written).isDone();
      assertThat(late).isCompletedExceptionally();
      assertThat(get(heard.reset)).isEqualTo(code);
      assertThat(heard.ended).isNotDone();
    }
  }

  @Test
  void aStreamResetBeforeItsFirstByteIsStillSeen() throws Exception {
    connect(1);
    for (int i = 0; i < 5; i++) {
      client.run(link -> link.openOneWay().reset(9));
      assertThat(get(server.next().reset)).isEqualTo(9);
    }
  }

  @Test
  void aRefusedStreamThatItsSenderEndsFreesTheSlot() throws Exception {
    connect(2);
    for (int i = 0; i < 10; i++) {
      LinkStream stream = client.call(Link::openOneWay);
      client.run(link -> stream.write(false, ByteBuffer.allocate(10)));
      Peer.Heard heard = server.next();
      server.run(link -> heard.stream.stop(5));
      get(client.call(link -> stream.write(true, ByteBuffer.allocate(100_000))));
      assertThat(heard.ended).isNotDone();
    }
  }

  @Test
  void aWriteToAStoppedIdleStreamFailsAndTheLinkLives() throws Exception {
    connect(4);
    LinkStream stream = client.call(Link::openOneWay);
    client.run(link -> stream.write(false, ByteBuffer.allocate(10)));
    Peer.Heard heard = server.next();
    server.run(link -> heard.stream.stop(5));
    await()
        .pollInterval(Duration.ofMillis(300))
        .untilAsserted(
            () ->
                assertThatThrownBy(
                        () -> get(client.call(link -> stream.write(false, ByteBuffer.allocate(1)))))
                    .hasMessageContaining("stopped"));
    client.run(link -> link.openOneWay().write(true, ByteBuffer.allocate(3)));
    assertThat(get(server.next().ended)).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 1_000_000})
  void aCloseArrivesAfterWhatWasWrittenBeforeIt(int length) throws Exception {
    connect(4);
    client.run(
        link -> {
          link.openTwoWay(new Peer.Heard(null)).write(true, ByteBuffer.allocate(length));
          link.close(7, "enough");
        });
    assertThat(get(server.closed)).isEqualTo("7: enough");
    assertThat(server.next().ended.getNow(null)).hasSize(length);
    assertThat(get(client.closed)).isEqualTo("enough");
  }

  @Test
  void aCloseFailsTheWritesThatCannotLeave() {
    connect(1);
    var stuck =
        client.call(
            link -> {
              link.openOneWay().write(false, ByteBuffer.allocate(1));
              var second = link.openOneWay().write(true, ByteBuffer.allocate(1));
              link.close(0, "");
              return second;
            });
    assertThatThrownBy(() -> get(stuck)).hasMessageContaining("closed");
    assertThat(get(server.closed)).isEqualTo("0: ");
  }
}

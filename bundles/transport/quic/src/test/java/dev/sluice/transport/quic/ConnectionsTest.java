package dev.sluice.transport.quic;

import static dev.sluice.transport.quic.Peer.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionsTest extends Loopback {
  @Test
  void bothSidesLearnWhoTheOtherIs() throws Exception {
    connect(1);
    String subject =
        Pem.certificates(identity.certificate()).get(0).getSubjectX500Principal().getName();
    assertThat(client.call(Link::peerIdentity)).contains(subject);
    assertThat(server.call(Link::peerIdentity)).contains(subject);
  }

  @Test
  void anUntrustedServerIsRefused() throws Exception {
    HostPort address = listen(settings(authority.identity(folder.resolve("other")), 1)).address();
    assertThatThrownBy(() -> dial(address, settings(identity, 1)))
        .hasMessageContaining("certificate is not trusted");
  }

  @Test
  void anUntrustedClientIsToldAndNeverAccepted() throws Exception {
    TlsIdentity other = authority.identity(folder.resolve("other"));
    dial(
        listen(settings(identity, 1)).address(),
        settings(new TlsIdentity(identity.authority(), other.certificate(), other.key()), 1));
    assertThat(get(client.closed)).contains("refused this node's certificate");
    assertThat(server.link).isNotDone();
  }

  @Test
  void anExpiredCertificateIsNamedOnEitherSide() throws Exception {
    TlsIdentity expired =
        authority.issue(
            folder.resolve("keys"), List.of(), Duration.ofNanos(1), folder.resolve("old"));
    assertThatThrownBy(() -> dial(listen(settings(expired, 1)).address(), settings(identity, 1)))
        .hasMessageContaining("certificate has expired");
    dial(listen(settings(identity, 1)).address(), settings(expired, 1));
    assertThat(get(client.closed)).contains("certificate", "expired");
  }

  @Test
  void aWrongHostNameIsRefused() {
    var listener =
        get(transport.listen(new HostPort("127.0.0.2", 0), settings(identity, 1), server::accept));
    assertThatThrownBy(() -> dial(listener.address(), settings(identity, 1)))
        .hasMessageContaining("certificate is not valid for the host name 127.0.0.2");
  }

  @Test
  void anotherProtocolIsNamed() {
    HostPort address = listen(settings(identity, 1)).address();
    assertThatThrownBy(
            () -> dial(address, new LinkSettings("other", identity, true, PATIENT, PATIENT, 1, 0)))
        .hasMessageContaining("does not speak other");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPortIsInUseUntilItsListenerHasClosed(boolean nio) {
    System.setProperty("sluice.quic.nio", Boolean.toString(nio));
    var listener = listen(settings(identity, 1));
    System.clearProperty("sluice.quic.nio");
    HostPort address = listener.address();
    assertThatThrownBy(() -> get(transport.listen(address, settings(identity, 1), server::accept)))
        .hasMessage("cannot listen on " + address + ": the port is already in use");
    dial(address, settings(identity, 1));
    get(server.link);
    get(listener.close());
    assertThat(get(client.closed)).contains("shutting down");
    assertThatThrownBy(() -> dial(address, settings(identity, 1)))
        .hasMessageContaining("nothing is listening");
    assertThat(get(transport.listen(address, settings(identity, 1), server::accept)).address())
        .isEqualTo(address);
  }

  @Test
  void aSilentPortRunsIntoTheTimeout() throws Exception {
    try (var silent = new DatagramSocket(ANY_PORT.resolve())) {
      var hasty = new LinkSettings("test", identity, true, Duration.ofMillis(200), PATIENT, 1, 0);
      assertThatThrownBy(() -> dial(new HostPort("127.0.0.1", silent.getLocalPort()), hasty))
          .hasMessageContaining("no answer for 200ms");
    }
  }

  @Test
  void anIdleLinkEnds() {
    dial(
        listen(settings(identity, 1)).address(),
        new LinkSettings("test", identity, true, PATIENT, Duration.ofSeconds(1), 1, 0));
    assertThat(get(client.closed)).isEqualTo("no answer for 1s");
  }

  @Test
  void closingEndsTheThreadsButTasksStillRun() {
    connect(1);
    Thread loop = client.call(link -> Thread.currentThread());
    transport.close();
    assertThat(client.closed).isDone();
    await().until(() -> !loop.isAlive());
    var late = client.call(link -> link.openOneWay().write(true));
    assertThat(late).isCompletedExceptionally();
    assertThatThrownBy(() -> connect(1)).hasMessageContaining("stopped");
  }

  @ParameterizedTest
  @CsvSource({"0, 5000, 16000", "1350, 1300, 1350"})
  void writesOfOneTurnShareDatagramsOfTheRightSize(int maxDatagram, int least, int most)
      throws Exception {
    InetSocketAddress target = listen(settings(identity, 100)).address().resolve();
    var largest = new AtomicInteger();
    try (var relay = new DatagramSocket(ANY_PORT.resolve())) {
      Async.blocking(() -> relay(relay, target, largest));
      dial(
          new HostPort("127.0.0.1", relay.getLocalPort()),
          new LinkSettings("test", identity, true, PATIENT, PATIENT, 1, maxDatagram));
      client.run(
          link -> {
            var stream = link.openOneWay();
            IntStream.range(0, 100).forEach(i -> stream.write(i == 99, ByteBuffer.allocate(100)));
          });
      assertThat(get(server.next().ended)).hasSize(10_000);
      assertThat(largest.get()).isBetween(least, most);
    }
  }

  /** Forwards datagrams both ways until the socket closes, and measures the client's. */
  private static Void relay(DatagramSocket socket, InetSocketAddress target, AtomicInteger largest)
      throws IOException {
    InetSocketAddress caller = null;
    while (true) {
      var packet = new DatagramPacket(new byte[65_536], 65_536);
      socket.receive(packet);
      boolean answer = packet.getPort() == target.getPort();
      if (!answer) {
        caller = (InetSocketAddress) packet.getSocketAddress();
        largest.accumulateAndGet(packet.getLength(), Math::max);
      }
      packet.setSocketAddress(answer ? caller : target);
      socket.send(packet);
    }
  }

  @Test
  void aListenerOnAllAddressesAnswersFromTheOneDialledAndKeepsItsPort() {
    assumeTrue(io.netty.channel.epoll.Epoll.isAvailable());
    var listener =
        get(
            transport.listen(
                new HostPort("0.0.0.0", 0), settings(identity, 1), link -> new Peer()));
    int port = listener.address().port();
    for (String host : List.of("127.0.0.2", "127.0.0.1", "127.0.0.2")) {
      var address = new HostPort(host, port);

      assertThat(
              get(transport.connect(address, "localhost", settings(identity, 1), client::accept))
                  .remoteAddress())
          .isEqualTo(address);
      assertThatThrownBy(
              () -> get(transport.listen(address, settings(identity, 1), server::accept)))
          .hasMessageContaining("in use");
    }

    get(listener.close());
    assertThat(get(client.closed)).contains("shutting down");
    assertThat(
            get(transport.listen(listener.address(), settings(identity, 1), server::accept))
                .address()
                .port())
        .isEqualTo(port);
  }
}

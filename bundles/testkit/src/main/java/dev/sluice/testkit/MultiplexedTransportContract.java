package dev.sluice.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport.Listener;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What holds for every transport of multiplexed streams. It uses loopback alone. */
public abstract class MultiplexedTransportContract {
  private static final HostPort ANY_PORT = new HostPort("127.0.0.1", 0);

  private final LinkEnd server = new LinkEnd();
  private final LinkEnd client = new LinkEnd();
  private final List<Listener> listeners = new ArrayList<>();

  protected MultiplexedTransportContract() {}

  /** The same transport throughout a test. */
  protected abstract MultiplexedTransport transport();

  /** Keys for 127.0.0.1, as client and as server. Each name stands for an authority of its own. */
  protected abstract TlsIdentity identity(String authority) throws IOException;

  @AfterEach
  void closeListeners() {
    listeners.forEach(listener -> Checks.get(listener.close()));
  }

  @Test
  void largeOneWayStreamArrivesWholeFromAKnownPeer() throws IOException {
    connect();
    byte[] bytes = Checks.noise(3 << 20);
    Checks.get(client.call(link -> link.openOneWay().write(true, ByteBuffer.wrap(bytes))));
    assertThat(Checks.get(server.received)).isEqualTo(bytes);
    assertThat(server.<Optional<String>>call(Link::peerIdentity)).isPresent();
  }

  @Test
  void twoWayStreamCarriesAnAnswer() throws IOException {
    connect();
    Checks.get(client.call(link -> link.openTwoWay(client).write(true, UTF_8.encode("ping"))));
    LinkStream stream = Checks.get(server.opened);
    Checks.get(server.call(link -> stream.write(true, UTF_8.encode("pong"))));
    assertThat(Checks.get(client.received)).asString(UTF_8).isEqualTo("pong");
  }

  @Test
  void resetStreamNeverLooksFinished() throws IOException {
    connect();
    LinkStream stream = client.call(Link::openOneWay);
    Checks.get(client.call(link -> stream.write(false, UTF_8.encode("half"))));
    Checks.get(server.opened);
    Checks.get(client.link).execute(() -> stream.reset(7));
    assertThat(Checks.get(server.reset)).isEqualTo(7);
    assertThat(server.received).isNotDone();
  }

  @Test
  void closeCodeReachesThePeer() throws IOException {
    connect();
    Link link = Checks.get(server.link);
    link.execute(() -> link.close(9, "enough"));
    assertThat(Checks.get(client.closed)).hasValue(9);
  }

  @Test
  void serverOfAnotherAuthorityIsRefused() throws IOException {
    HostPort address = listen(ANY_PORT).address();
    Checks.assertFails(transport().connect(address, settings("other"), client::accept), "the call");
  }

  @Test
  void portIsTakenUntilTheListenerHasClosed() throws IOException {
    Listener first = listen(ANY_PORT);
    HostPort address = first.address();
    Checks.assertFails(
        transport().listen(address, settings("own"), server::accept), "a second listener");
    listeners.clear();
    Checks.get(first.close());
    assertThat(listen(address).address()).isEqualTo(address);
  }

  private void connect() throws IOException {
    Checks.get(transport().connect(listen(ANY_PORT).address(), settings("own"), client::accept));
  }

  private Listener listen(HostPort address) throws IOException {
    Listener listener = Checks.get(transport().listen(address, settings("own"), server::accept));
    listeners.add(listener);
    return listener;
  }

  private LinkSettings settings(String authority) throws IOException {
    return new LinkSettings(
        "contract", identity(authority), true, Checks.PATIENCE, Checks.PATIENCE, 8, 0);
  }
}

package dev.sluice.transport.jeromq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.testkit.MessageTransportContract;
import dev.sluice.transport.zeromq.ZeroMq;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JeroMqTest {
  @Nested
  class AtBothEnds extends MessageTransportContract {
    @Override
    protected MessageTransport transport() {
      return new JeroMq();
    }
  }

  @Nested
  class CallingOurOwn extends MessageTransportContract {
    @Override
    protected MessageTransport transport() {
      return new ZeroMq();
    }

    @Override
    protected MessageTransport caller() {
      return new JeroMq();
    }
  }

  @Nested
  class CalledByOurOwn extends MessageTransportContract {
    @Override
    protected MessageTransport transport() {
      return new JeroMq();
    }

    @Override
    protected MessageTransport caller() {
      return new ZeroMq();
    }
  }

  /** Alone in its context, a channel that the poller has dropped is never found by chance. */
  @Test
  void eachLoneCallerIsConnected() throws IOException {
    try (MessageLoop server = new ZeroMq().open("server")) {
      MessageAddress address =
          server.listen(
              MessageAddress.parse("tcp://127.0.0.1:0"),
              new SocketSettings(SocketSettings.Role.XPUB, Optional.empty(), 100, 1000),
              new Peer.Handler() {});
      for (int i = 0; i < 200; i++) {
        var connected = new CompletableFuture<Peer>();
        try (MessageLoop caller = new JeroMq().open("caller")) {
          caller.connect(
              address,
              new SocketSettings(SocketSettings.Role.SUB, Optional.empty(), 100, 1),
              new Peer.Handler() {
                @Override
                public void connected(Peer peer) {
                  connected.complete(peer);
                }
              });
          assertThat(connected).succeedsWithin(Duration.ofSeconds(30));
        }
      }
    }
  }

  @Test
  void unixSocketIsRefused(@TempDir Path folder) {
    try (MessageLoop loop = new JeroMq().open("test")) {
      assertThatThrownBy(
              () ->
                  loop.listen(
                      new MessageAddress.Ipc(folder.resolve("s")),
                      new SocketSettings(SocketSettings.Role.PULL, Optional.empty(), 100, 1),
                      new Peer.Handler() {}))
          .hasMessageContaining("cannot open a Unix socket");
    }
  }
}

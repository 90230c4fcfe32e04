package dev.sluice.transport.jeromq;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.testkit.MessageTransportContract;
import dev.sluice.transport.zeromq.ZeroMq;
import java.nio.file.Path;
import java.util.Optional;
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

package dev.sluice.transport.jeromq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.testkit.MessageTransportContract;
import dev.sluice.transport.zeromq.ZeroMq;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JeroMqTest {
  private static final int GREETING = 64;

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

  /** To the caller, a connection that its own poller has lost looks like such a peer. */
  @ParameterizedTest
  @ValueSource(ints = {0, GREETING})
  void stalledHandshakeIsDialledAgain(int greetingBytes) throws IOException {
    ByteBuffer greeting =
        ByteBuffer.allocate(GREETING)
            .put((byte) 0xFF)
            .position(9)
            .put("\177\3\0NULL".getBytes(UTF_8));
    try (var server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        MessageLoop loop = new JeroMq().open("test")) {
      server.setSoTimeout(30_000);
      loop.connect(
          MessageAddress.parse("tcp://127.0.0.1:" + server.getLocalPort()),
          new SocketSettings(SocketSettings.Role.SUB, Optional.empty(), 100, 1),
          new Peer.Handler() {});
      try (Socket stalled = server.accept()) {
        stalled.getOutputStream().write(greeting.array(), 0, greetingBytes);
        assertThatCode(() -> server.accept().close())
            .as("a second call")
            .doesNotThrowAnyException();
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

package dev.sluice.transport.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.SocketTransport;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class NioSocketsTest {
  private final NioSockets sockets = new NioSockets();

  @Test
  void aPortIsFreeOnceItsListenerHasClosed() throws IOException {
    HostPort address = HostPort.parse("127.0.0.1:0");
    for (int round = 0; round < 100; round++) {
      try (SocketTransport.Listener listener = sockets.listen(address)) {
        assertThat(address.port()).isIn(0, listener.address().port());
        address = listener.address();
        Async.blocking(listener::accept);
        Async.after(Duration.ofMillis(1)).join();
      }
    }
  }
}

package dev.sluice.transport.quic;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** The same on the sockets that macOS and Windows get. */
class NioStreamsTest extends StreamsTest {
  @BeforeAll
  static void forceNio() {
    System.setProperty("sluice.quic.nio", "true");
  }

  @AfterAll
  static void allowEpoll() {
    System.clearProperty("sluice.quic.nio");
  }
}

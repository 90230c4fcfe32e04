package dev.sluice.api.transport;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HostPortTest {
  @ParameterizedTest
  @ValueSource(strings = {"localhost", "LocalHost", "127.0.0.1", "127.255.199.249", "::1", "[::1]"})
  void loopbackIsKnownAsAnAddressOrAUrlWritesIt(String host) {
    assertThat(new HostPort(host, 0).isLoopback()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"127.0.0.256", "127.0.0.1.example", "localhost.example", "0.0.0.0", "::", "::11"})
  void whatOnlyLooksLikeLoopbackIsNot(String host) {
    assertThat(new HostPort(host, 0).isLoopback()).isFalse();
  }
}

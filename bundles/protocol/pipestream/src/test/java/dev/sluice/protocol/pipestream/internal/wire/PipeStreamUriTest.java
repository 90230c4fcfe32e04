package dev.sluice.protocol.pipestream.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.transport.HostPort;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipeStreamUriTest {
  @Test
  void allPartsAreRead() {
    assertThat(PipeStreamUri.parse("[::1]:8443", "/a1-b2/1.42/e5f6"))
        .isEqualTo(
            new PipeStreamUri(
                new HostPort("::1", 8443), "a1-b2", List.of(1L, 42L), Optional.of("e5f6")));
    assertThat(PipeStreamUri.parse("localhost", ""))
        .isEqualTo(
            new PipeStreamUri(
                new HostPort("localhost", 7443), "default", List.of(), Optional.empty()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/a_b", "/a/1..2", "/a/1/b/c", "//", "/a/"})
  void otherPathsAreRefused(String path) {
    assertThatThrownBy(() -> PipeStreamUri.parse("localhost:1", path))
        .isInstanceOf(ConfigurationException.class);
  }
}

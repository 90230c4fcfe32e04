package dev.sluice.protocol.openlcb;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.transport.HostPort;
import org.junit.jupiter.api.Test;

class LccNodeTest {
  @Test
  void hubOffLoopbackIsRefusedBeforeAnythingIsBound() {
    assertThatThrownBy(() -> LccNode.builder().listen(null, HostPort.parse("0.0.0.0:12021")))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("no authentication");
  }
}

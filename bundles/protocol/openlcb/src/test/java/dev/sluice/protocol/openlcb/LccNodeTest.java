package dev.sluice.protocol.openlcb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.transport.HostPort;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LccNodeTest {
  @Test
  void hubOffLoopbackIsRefusedBeforeAnythingIsBound() {
    assertThatThrownBy(() -> LccNode.builder().listen(null, HostPort.parse("0.0.0.0:12021")))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("no authentication");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "02.01.0d.00.00.01",
        "02:01:0D:00:00:01",
        "02-01-0D-00-00-01",
        " 2 1 d 0 0 1 ",
        "02010D000001",
        "0x02010D000001",
        "0X2010d000001"
      })
  void idIsReadAsPeopleWriteIt(String written) {
    assertThat(NodeId.parse(written)).hasToString("02.01.0D.00.00.01");
  }

  @ParameterizedTest
  @ValueSource(strings = {"02.01.0D.00.00", "02.01.0D.00.00.01.02", "2010D000001", "0x", "Yard"})
  void whatIsNoIdIsRefused(String written) {
    assertThatThrownBy(() -> NodeId.parse(written)).hasMessageContaining("six bytes");
  }
}

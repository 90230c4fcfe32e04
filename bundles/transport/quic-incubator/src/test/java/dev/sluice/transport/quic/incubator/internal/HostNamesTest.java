package dev.sluice.transport.quic.incubator.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostNamesTest {
  @ParameterizedTest
  @CsvSource({
    "Node.Example.org., 2, node.example.ORG, true",
    "node.example.org, 2, other.example.org, false",
    "node.example.org, 2, *.example.org, true",
    "a.node.example.org, 2, *.example.org, false",
    "example.org, 2, *.example.org, false",
    "example.org, 2, *.org, false",
    "node.example.org, 2, n*.example.org, false",
    "node.example.org, 6, node.example.org, false",
    "127.0.0.1, 7, 127.0.0.1, true",
    "127.0.0.1, 2, 127.0.0.1, false",
    "127.0.0.1, 2, *.0.0.1, false",
    "::1, 7, 0:0:0:0:0:0:0:1, true"
  })
  void onlyTheSameNameOfTheSameTypeMatches(String host, int type, String name, boolean matches) {
    assertThat(HostNames.match(host, List.of(List.of(type, name)))).isEqualTo(matches);
  }

  @Test
  void certificateWithoutNamesMatchesNothing() {
    assertThat(HostNames.match("localhost", null)).isFalse();
  }
}

package dev.sluice.protocol.pipestream.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatusTest {

  /** Table 9, by code: each row is a state and then all that it may become. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "1264BC",
        "2346589C",
        "674C",
        "734C",
        "52",
        "8249C",
        "924BC",
        "4AC",
        "A24C",
        "3",
        "B",
        "C"
      })
  void movesAreThoseOfTheTable(String row) {
    List<Status> states = row.chars().mapToObj(c -> Status.of(Character.digit(c, 16))).toList();
    assertThat(Stream.of(Status.values()).filter(states.get(0)::mayBecome))
        .containsExactlyInAnyOrderElementsOf(states.subList(1, states.size()));
  }
}

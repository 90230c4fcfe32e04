package dev.sluice.kit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.Metadata;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AttributeTest {
  @ParameterizedTest
  @CsvSource({
    "user, true, true",
    "origin, true, false",
    "page, true, false",
    "kafka.tombstone, true, false",
    "pimp.reply, false, false",
    "sluice-anything, false, false"
  })
  void doorsLetThroughOnlyWhatMayPass(String name, boolean withTheName, boolean fromACaller) {
    assertThat(Attribute.travels(name)).isEqualTo(withTheName);
    assertThat(Attribute.isFree(name)).isEqualTo(fromACaller);
  }

  @Test
  void resultOfAWorkerGetsBackWhatStayedHere() {
    Metadata input = Attribute.PAGE.set(Attribute.REPLY.set(Metadata.named("a"), "r"), 2L);

    assertThat(Attribute.returning(Metadata.named("b"), input).attributes())
        .isEqualTo(Map.of("pimp.reply", "r"));
  }

  @Test
  void valueOfTheWrongFormIsAbsent() {
    assertThat(Attribute.PAGE.of(Metadata.named("a").withAttribute("page", "two"))).isEmpty();
  }
}

package dev.sluice.itests.osgi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.testkit.exam.SluiceBundles;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.ops4j.pax.exam.options.UrlProvisionOption;

class SluiceBundlesTest {
  @Test
  void protocolBringsItsOwnCodecAndNoOther() {
    String bundles =
        Stream.of(SluiceBundles.of("pimp"))
            .filter(UrlProvisionOption.class::isInstance)
            .map(option -> ((UrlProvisionOption) option).getURL())
            .collect(Collectors.joining("\n"));
    assertThat(bundles).containsPattern("codec.json").doesNotContain("cbor", "protobuf", "quic");
  }

  @Test
  void unknownNameIsAnsweredWithTheNearest() {
    assertThatThrownBy(() -> SluiceBundles.of("gzpi"))
        .hasMessageContaining("did you mean \"gzip\"");
  }
}

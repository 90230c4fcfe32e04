package dev.sluice.itests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReplayTest {
  static Set<String> targets() {
    return Fuzz.TARGETS.keySet();
  }

  @ParameterizedTest
  @MethodSource("targets")
  void seedsAndPastFindingsPass(String name) throws Exception {
    Target target = Fuzz.TARGETS.get(name).get();
    assertThat(target.seeds()).isNotEmpty().allSatisfy(target::parse);
    File[] findings = Path.of("findings", name).toFile().listFiles();
    for (File finding : findings == null ? new File[0] : findings) {
      byte[] input = Files.readAllBytes(finding.toPath());
      assertThatCode(() -> target.parse(input)).as("%s", finding).doesNotThrowAnyException();
    }
  }
}

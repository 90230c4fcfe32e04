package dev.sluice.itests.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HelpTest extends Workplace {

  @BeforeEach
  void startJvm() throws IOException {}

  @Test
  void nameGivesEachPluginOfThatNameWithDefaultsAndWrappedLines() {
    assertThat(sluice.call("help", "HTTP://").expectExit(0).output())
        .contains(
            "Step http:URL[,OPTION]...",
            "Scheme http",
            "  retries=5  ",
            "\nExample:\n  sluice pipe ");
    assertThat(sluice.call("help", "split:csv").expectExit(0).output())
        .containsPattern("\n  size=\\.\\.\\. {9}A part .*\n {19}\\w");
  }

  @Test
  void deployedStepHasAPageAndAMistypedNameASuggestion() throws IOException {
    Files.copy(EXAMPLE, Files.createDirectories(sluice.home().resolve("deploy")).resolve("a.jar"));
    assertThat(sluice.call("help", "example-upper").expectExit(0).output())
        .startsWith("Step example-upper\n");
    assertThat(sluice.call("help", "gzpi").expectExit(2).messages())
        .contains("did you mean \"gzip\"?");
  }
}

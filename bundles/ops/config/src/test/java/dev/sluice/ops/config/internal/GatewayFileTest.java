package dev.sluice.ops.config.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.plugin.ConfigurationException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.FrameworkUtil;

class GatewayFileTest {
  private static final String SAMPLE =
      """
      version: 1
      services:
        OpenLCB: {node-id: 02.01, spaces: {FD: "${FILE}", 10: b.bin}}
      routes:
        größe:
          From: inbox/
          steps: ["split:lines,size=1MiB", "exec:echo $${HOME} $1 ${UNSET:-x}"]
          to: a, b/
      """;

  @TempDir Path folder;

  private List<Declaration> read(byte[] bytes) throws IOException {
    return GatewayFile.read(Files.write(folder.resolve("g.yaml"), bytes), Map.of("FILE", "a.bin"))
        .declarations();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void givesTheSameHoweverItWasSaved(String charset) throws IOException {
    for (String text :
        List.of(SAMPLE, "\uFEFF" + SAMPLE, "\uFEFF" + SAMPLE.replace("\n", "\r\n"))) {
      assertThat(read(text.getBytes(Charset.forName(charset))))
          .containsExactly(
              new Declaration(
                  Declaration.Kind.SERVICE,
                  "openlcb",
                  Map.of("node-id", "02.01", "spaces.FD", "a.bin", "spaces.10", "b.bin"),
                  folder),
              new Declaration(
                  Declaration.Kind.ROUTE,
                  "größe",
                  Map.of(
                      "from",
                      "inbox/",
                      "steps",
                      List.of("split:lines,size=1MiB", "exec:echo ${HOME} $1 x"),
                      "to",
                      List.of("a, b/")),
                  folder));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "routes:~\ta: {}|:2: this line has a tab",
        "routes:~  a:~    from: x~  \tto: y|:4: this line has a tab",
        "rutes:|:1: unknown key \"rutes\"; did you mean \"routes\"?",
        "version: 2|:1: this Sluice reads version 1",
        "routes:~  a: {}~  A: {}|:3: A is given twice, first on line 2",
        "routes:~  a:~    to: ${NOPE}|:3: to: the environment variable NOPE is not set",
        "routes:~  a:~    to: ${no way|:3: to: write a variable as ${NAME}",
        "services:~  a: {token: ${FILE}}|:2: inside { } or [ ], put a value",
        "routes:~  a:~    steps:~      - grep: x|:4: steps takes plain texts",
        "routes:~  a:~    to: \"C:\\data\"|:3: a backslash",
        "routes:~  a:~    from:|:3: from has no value",
        "routes:~  a/b: {}|:2: \"a/b\" cannot be a name",
        "routes: [a]|:1: routes must hold lines",
        "routes: &r {a: *r}|:1: a takes plain texts",
        "routes: {a: \"b}|:1: this is not valid YAML",
        "# nothing|` is empty`"
      })
  void mistakesAreNamedWithTheirLine(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('~', '\n').getBytes(UTF_8)))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("g.yaml" + message);
  }

  @Test
  void cfgFileOfAContainerBecomesADeclarationWithItsFolderAsBase() {
    Map<String, Object> entry =
        Map.of(
            "service.pid",
            "dev.sluice.route~r",
            "felix.fileinstall.filename",
            folder.resolve("dev.sluice.route-r.cfg").toUri().toString(),
            "retries",
            2,
            "to",
            new String[] {"a/", "b/"});
    assertThat(Pids.declaration("dev.sluice.route~r", FrameworkUtil.asDictionary(entry)))
        .isEqualTo(
            new Declaration(
                Declaration.Kind.ROUTE,
                "r",
                Map.of("retries", "2", "to", List.of("a/", "b/")),
                folder));
  }
}

package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class FilesStepTest {
  @TempDir Path folder;
  private Home home;
  private FilesStep step;

  @BeforeEach
  void start() {
    home = new Home(folder.resolve("a home's $name"));
    step = new FilesStep(home);
  }

  @AfterEach
  void stop() throws IOException {
    step.close();
    try (Stream<Path> files = Files.walk(folder)) {
      assertThat(files).noneMatch(Files::isRegularFile);
    }
  }

  @Test
  void namesAreNeverShellTextInAnyQuotes() {
    for (String name : List.of("-a $(exit 1) 'b\".txt", "c.$(exit 1)", "d\n.`e`")) {
      assertThat(Streams.text(files(name, "cat {in} \"{in}\" '{in}' > {out}"))).isEqualTo("hihihi");
    }
  }

  @Test
  void theFilesAndTheResultHaveTheirExtensions() {
    ByteStream result =
        files(
            "docs/a.b.pdf",
            "echo noise; basename {in} > {out}; basename {out} >> {out}",
            "ext",
            "txt");
    assertThat(result.metadata().name()).isEqualTo("docs/a.b.txt");
    assertThat(Streams.text(result)).isEqualTo("in.pdf\nout.txt\n");
    assertThat(Streams.text(files("a.tar.gz", "basename {in}"))).isEqualTo("in.tar.gz\n");
  }

  @Test
  void aMissingResultIsAFailureThatNamesWhatWasMadeInstead() {
    assertThatThrownBy(() -> Streams.bytes(files("a.png", "cp {in} {out}.txt")))
        .hasMessageContaining("{out}")
        .hasMessageContaining("out.png.txt");
    assertThatThrownBy(() -> files("a", "cat")).isInstanceOf(ConfigurationException.class);
  }

  @Test
  void theCommandKnowsTheDocumentOriginAndPage() {
    Metadata page =
        Metadata.named("a-2.pdf")
            .withAttribute(Origin.DOCUMENT, "a.pdf")
            .withAttribute(Origin.PATH, "x.zip/a.pdf")
            .withAttribute(Origin.PAGE, "2");
    Transform print =
        step.configure(
            Streams.options(
                step, "command", ": {in}; echo $SLUICE_DOCUMENT $SLUICE_ORIGIN $SLUICE_PAGE"));
    assertThat(Streams.text(print.apply(ByteStreams.of(page, new byte[0]))))
        .isEqualTo("a.pdf x.zip/a.pdf 2\n");
  }

  @Test
  void whatAKilledProcessLeftGoesWithTheNextRun() throws IOException {
    Path left = Files.createDirectories(home.data().resolve("files/1-1-1/7"));
    Files.createFile(left.resolveSibling("lock"));
    Files.createFile(left.resolve("in.pdf"));
    assertThat(Streams.text(files("a", "cat {in}"))).isEqualTo("hi");
    assertThat(left.getParent()).doesNotExist();
  }

  @Test
  void execWarnsOfANameThatItWouldNotFillIn() {
    var exec = new ExecStep();
    for (String command : List.of("pdftotext {} -", "wc '{}'", "wc {in}")) {
      assertThat(exec.warnings(Streams.options(exec, "command", command)))
          .singleElement()
          .asString()
          .contains("files:");
    }
    for (String command : List.of("xargs -I{} echo {}", "jq '.a // {}'")) {
      assertThat(exec.warnings(Streams.options(exec, "command", command))).isEmpty();
    }
  }

  private ByteStream files(String name, String command, String... more) {
    String[] options =
        Stream.concat(Stream.of("command", command), Stream.of(more)).toArray(String[]::new);
    return step.configure(Streams.options(step, options))
        .apply(ByteStreams.of(Metadata.named(name), "hi".getBytes(UTF_8)));
  }
}

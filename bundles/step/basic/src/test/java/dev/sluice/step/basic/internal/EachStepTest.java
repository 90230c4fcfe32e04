package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.step.BadInputException;
import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamPipe;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(OS.WINDOWS)
class EachStepTest {
  private final Spooler spooler = Spooler.withDefaults();
  private final EachStep step = new EachStep(spooler);

  @AfterEach
  void stop() {
    step.close();
    await().until(() -> spooler.bytesInMemory() == 0);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void oneProcessThatBuffersServesStreamAfterStreamAndEndsWithTheStep() {
    Transform each = each("exec sed \"s/.*/$$/\"");
    String pid = Streams.text(each.apply(Streams.of("a\n", 1)));
    assertThat(Streams.text(each.apply(Streams.of("b\nc", 1)))).isEqualTo(pid + pid);
    ProcessHandle process = ProcessHandle.of(Long.parseLong(pid.strip())).orElseThrow();
    each.close();
    await().until(() -> !process.isAlive());
  }

  @Test
  void aLiveStreamIsAnsweredAsItComes() {
    StreamPipe live = Streams.pipe();
    ByteStream answers = each("sed s/^/re:/").apply(live.stream());
    live.write(UTF_8.encode("first\nsec"));
    assertThat(Async.await(answers.read(100))).contains(UTF_8.encode("re:first\n"));
    live.write(UTF_8.encode("ond\n"));
    live.complete();
    assertThat(Streams.text(answers)).isEqualTo("re:second\n");
  }

  @Test
  void linesAndAnswersMayBeLargerThanAnyPipe() {
    String text = "x".repeat(3 << 20) + "\n" + "y\n".repeat(25_000);
    assertThat(Streams.text(each("cat").apply(Streams.of(text, 100_000))).equals(text)).isTrue();
  }

  @Test
  void theCommandGetsUtf8LinesHoweverTheFileWasSaved() {
    Transform each = each("sed 's/^[éb]/ok/'");
    for (byte[] saved :
        List.of(
            "\uFEFFa\nb\n".getBytes(UTF_8), "a\nb\n".getBytes(UTF_16), "a\rb\r".getBytes(UTF_8))) {
      assertThat(Streams.text(each.apply(Streams.of(saved, 64)))).isEqualTo("a\nok\n");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "echo hello; cat!a banner",
        "sed 2d!skipped a line",
        "sed 3p!a line too many",
        "while read l; do echo $l; sleep 0.2; if [ $l = c ]; then echo late; fi; done!a line too many",
        "sort -u | sed 1d!skipped a line",
        "no-such-command!exit code 127"
      })
  void aCommandThatMiscountsEndsTheJob(String command, String message) {
    assertThatThrownBy(() -> Streams.bytes(each(command).apply(Streams.of("a\nb\nc\n", 64))))
        .isInstanceOf(BrokenStepException.class)
        .hasMessageContaining(message);
  }

  @Test
  void theLineThatEndsTheProcessIsNamedThoughItPrintsAsItDies() {
    Transform each =
        each(
            "while read l; do echo $l; [ $l != b ] || { echo dying; echo why >&2; exit 4; }; done");
    assertThatThrownBy(() -> Streams.bytes(each.apply(Streams.of("a\nb\nc\nd\ne\n", 64))))
        .isInstanceOf(BadInputException.class)
        .hasMessage("line 2 (b): the command failed with exit code 4: why");
  }

  @Test
  void aProcessThatWearsOutCostsNoLine() {
    assertThat(
            Streams.text(
                each("for n in 1 2; do read l && echo $l; done")
                    .apply(Streams.of("a\nb\nc\nd\ne\n", 64))))
        .isEqualTo("a\nb\nc\nd\ne\n");
  }

  private Transform each(String command) {
    return step.configure(Streams.options(step, "command", command));
  }
}

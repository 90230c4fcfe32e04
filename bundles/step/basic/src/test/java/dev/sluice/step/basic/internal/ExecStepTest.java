package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExecStepTest {
  @Test
  void streamsMoreThanThePipesHold() {
    assertThat(Streams.text(exec("tr a b", Streams.of("a".repeat(3_000_000), 70_000))))
        .isEqualTo("b".repeat(3_000_000));
  }

  @Test
  void runsInTheBaseFolderWithTheNameInAVariable() {
    ByteStream input = ByteStreams.of(Metadata.named("$(echo x); y"), new byte[0]);
    assertThat(Streams.text(exec("echo \"$SLUICE_STREAM_NAME\"; pwd", input)))
        .isEqualTo("$(echo x); y\n/\n");
    assertThat(new ExecStep().isRemoteSafe()).isFalse();
  }

  @Test
  void aFailureGivesTheCodeAndTheEndOfStderr() {
    assertThatThrownBy(() -> Streams.bytes(exec("seq 50000 >&2; exit 3", Streams.pipe().stream())))
        .hasMessageContaining("exit code 3")
        .hasMessageEndingWith("49999 | 50000");
  }

  @Test
  void anotherExitCodeMayCountAsSuccessAndThePartHasItsNumber() {
    var step = new ExecStep();
    ByteStream part =
        ByteStreams.of(Metadata.named("a").withAttribute(Origin.PART, "7"), new byte[0]);
    assertThat(
            Streams.text(
                step.configure(
                        Streams.options(step, "command", "echo $SLUICE_PART; exit 1", "ok", "1"))
                    .apply(part)))
        .isEqualTo("7\n");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aChildThatLeftItsParentEndsWithTheStep() {
    var step = new ExecStep();
    Transform detach =
        step.configure(Streams.options(step, "command", "sleep 171 >/dev/null 2>&1 & echo $!"));
    ProcessHandle child =
        ProcessHandle.of(Long.parseLong(Streams.text(detach.apply(Streams.of("", 1))).strip()))
            .orElseThrow();
    await().until(() -> child.info().command().orElse("").endsWith("sleep"));
    step.close();
    await().until(() -> child.info().command().isEmpty());
  }

  @Test
  void outputThatComesAfterTheShellHasEndedIsKept() {
    assertThat(
            Streams.text(
                exec(
                    "(sleep 0.2; echo late; sleep 0.1; echo later) & echo early",
                    Streams.of("", 1))))
        .isEqualTo("early\nlate\nlater\n");
  }

  @Test
  void aCommandMayStopReading() {
    assertThat(Streams.text(exec("head -c 2", Streams.of("a".repeat(3_000_000), 70_000))))
        .isEqualTo("aa");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cat", "head -c 1"})
  void theInputsFailureAlwaysFailsTheStream(String command) {
    StreamPipe input = Streams.pipe();
    input.write(UTF_8.encode("a"));
    ByteStream output = exec(command, input.stream());
    assertThat(output.read(1).join()).isPresent();
    input.fail(new StreamException("cut off"));
    assertThatThrownBy(() -> Streams.bytes(output)).hasMessage("cut off");
  }

  @Test
  void cancellingKillsTheChildrenToo() {
    StreamPipe input = Streams.pipe();
    ByteStream output = exec("sleep 170 & echo $!; wait", input.stream());
    long pid =
        Long.parseLong(UTF_8.decode(output.read(100).join().orElseThrow()).toString().strip());
    ProcessHandle child = ProcessHandle.of(pid).orElseThrow();
    output.cancel(new CancelledException("enough"));
    // A dead process that nobody has reaped yet still counts as alive, but has no command.
    await().until(() -> child.info().command().isEmpty());
    assertThat(input.cancelled()).isDone();
  }

  private static ByteStream exec(String command, ByteStream input) {
    var step = new ExecStep();
    return step.configure(Streams.options(step, "command", command)).apply(input);
  }
}

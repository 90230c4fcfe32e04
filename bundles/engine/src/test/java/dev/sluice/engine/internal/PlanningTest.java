package dev.sluice.engine.internal;

import static dev.sluice.engine.internal.Rig.input;
import static dev.sluice.engine.internal.Rig.steps;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.BlockingStep;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Spooler;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanningTest {
  private static final Option<String> PATTERN = Option.text("pattern", "what to find");
  private static final Option<Boolean> INVERT = Option.flag("invert", "the others");

  private final Rig rig = new Rig();

  static final class Echo extends BlockingStep {
    @Override
    public String name() {
      return "echo";
    }

    @Override
    public List<Option<?>> options() {
      return List.of(PATTERN, INVERT);
    }

    @Override
    public Optional<Option<?>> argument() {
      return Optional.of(PATTERN);
    }

    @Override
    protected void transform(InputStream in, OutputStream out, Options options) throws IOException {
      out.write((options.get(PATTERN) + " " + options.get(INVERT)).getBytes(UTF_8));
    }
  }

  @BeforeEach
  void addSteps() {
    rig.engine.plugins().steps().add(new Echo(), "echo", 0);
    rig.text("unsafe", CompletableFuture::completedFuture);
  }

  @AfterEach
  void leavesNothingBehind() {
    rig.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "echo:a|a false",
        "echo:a{1,3},x=2|a{1,3},x=2 false",
        "echo:a:b,INVERT=yes|a:b true",
        "echo,pattern=p|p false"
      })
  void argumentEndsOnlyAtADeclaredKey(String step, String expected) {
    assertThat(rig.run(step, "")).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "uper|step \"uper\" is not installed; did you mean \"upper\"?",
        "upper join|\"join\" has no split before it",
        "upper:x|step \"upper\": it takes nothing after a colon; write upper",
        "echo|step \"echo\": pattern is missing (what to find)",
        "echo,invrt=1|step \"echo\": unknown key \"invrt\"; did you mean \"invert\"?",
        "echo:a,invert=2|step \"echo\": invert cannot be \"2\": write true or false",
        "split:1 split:1 split:1 split:1 split:1 split:1 split:1 split:1|splits and workers nest more than 7 deep"
      })
  void mistakesAreNamed(String steps, String message) {
    assertThatThrownBy(() -> rig.engine.pipeline(steps(steps)))
        .isInstanceOf(ConfigurationException.class)
        .hasMessage(message);
  }

  @Test
  void remoteCallerGetsSafeAndDefinedStepsAlone() {
    Map<String, String> defined = Map.of("mine", "echo:fixed");
    Async.await(rig.start(steps("mine upper").forRemoteCaller(defined), input("")).done());
    assertThat(rig.committed).containsExactly("FIXED FALSE");
    assertThatThrownBy(() -> rig.engine.pipeline(steps("unsafe").forRemoteCaller(defined)))
        .hasMessageContaining("does not run it for callers");
    assertThatThrownBy(() -> rig.engine.pipeline(steps("mine:other").forRemoteCaller(defined)))
        .hasMessageContaining("takes no argument");
  }

  @Test
  void runningStreamKeepsItsStepWhileNewOnesTakeTheReplacement() {
    var gate = new CompletableFuture<String>();
    Step old = rig.text("versioned", text -> gate);
    Transfer running = rig.start(steps("versioned"), input(""));
    rig.text("versioned", text -> completedFuture("new"));
    var removal = CompletableFuture.runAsync(() -> rig.engine.plugins().steps().remove(old));

    assertThat(rig.run("versioned", "")).isEqualTo("new");
    assertThat(removal).isNotDone();
    gate.complete("old");
    Async.await(running.done());
    removal.join();
    assertThat(rig.committed).containsExactly("new", "old");
  }

  @Test
  void streamThatOutlastsTheDrainIsCancelled() {
    try (var hasty = new Rig(Spooler.withDefaults(), Duration.ZERO)) {
      Step stuck = hasty.text("stuck", text -> new CompletableFuture<>());
      Transfer transfer = hasty.start(steps("stuck"), input(""));
      hasty.engine.plugins().steps().remove(stuck);
      assertThatThrownBy(() -> Async.await(transfer.done()))
          .hasMessage("step \"stuck\" was removed and could wait no longer");
    }
  }
}

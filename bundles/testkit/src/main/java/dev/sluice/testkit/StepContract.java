package dev.sluice.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Operation;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.UpstreamException;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What holds for every transform, split and join. */
public abstract class StepContract {
  private static final int TOO_MANY_REQUESTS = 429;

  protected StepContract() {}

  protected abstract Step step();

  /** The options to run it with. */
  protected Map<String, String> options() {
    return Map.of();
  }

  /** An input that the step accepts. */
  protected byte[] sample() {
    return "Some text, and a line of it.\n".repeat(4000).getBytes(UTF_8);
  }

  /** The step's output. A split's parts are laid end to end, and a join gets the input as one. */
  protected final byte[] run(byte[] input) {
    return Checks.get(start(configure(), FakeStream.completing("in", input), ByteStream.CREDIT));
  }

  @Test
  void nameIsOneThatARouteCanWrite() {
    Operation operation = configure();
    String word = "[a-z][a-z0-9_.-]*";
    assertThat(step().name())
        .matches(
            operation instanceof Split
                ? "split:" + word
                : operation instanceof Join ? "join(:" + word + ")?" : "(?!(split|join)$)" + word);
  }

  @Test
  void optionsAreDistinctAndIncludeTheArgument() {
    List<String> keys = step().options().stream().map(Option::key).toList();
    assertThat(keys)
        .doesNotHaveDuplicates()
        .containsAll(step().argument().map(Option::key).stream().toList());
  }

  @Test
  void streamsAtOnceAndWithAnyCreditGetTheSameResult() {
    Operation operation = configure();
    List<CompletableFuture<byte[]>> results =
        IntStream.of(7, 100, 4096, ByteStream.CREDIT)
            .mapToObj(credit -> start(operation, FakeStream.completing("in", sample()), credit))
            .toList();
    byte[] alone = run(sample());
    results.forEach(result -> assertThat(Checks.get(result)).isEqualTo(alone));
  }

  @Test
  void inputThatFailsAtItsVeryEndNeverLooksComplete() {
    Checks.assertFails(
        start(configure(), FakeStream.failing("in", sample()), ByteStream.CREDIT), "the output");
  }

  /** A route answers its caller with an upstream's refusal only if it still finds it. */
  @Test
  void refusalOfTheInputIsACauseOfTheOutputsFailure() {
    var refusal =
        new UpstreamException("it is busy", "busy", () -> HttpResponse.of(TOO_MANY_REQUESTS));
    var input = new StreamPipe(Metadata.named("in"), 1);
    input.fail(refusal);

    CompletableFuture<Optional<UpstreamException>> found =
        start(configure(), input.stream(), ByteStream.CREDIT)
            .handle(
                (output, failure) ->
                    Optional.ofNullable(failure)
                        .flatMap(thrown -> StreamException.find(thrown, UpstreamException.class)));

    assertThat(Checks.get(found)).containsSame(refusal);
  }

  @Test
  void cancellationReachesTheInput() {
    FakeStream input = FakeStream.stalling("in", sample());
    var reason = new CancelledException("no longer wanted");
    Operation operation = configure();
    if (operation instanceof Split split) {
      split.split(input).cancel(reason);
    } else {
      ByteStream output = output(operation, input);
      CompletableFuture<byte[]> read = Checks.read(output, ByteStream.CREDIT);
      Checks.get(input.exhausted());
      output.cancel(reason);
      Checks.assertFails(read, "the outstanding read");
    }
    assertThat(input.cancelled()).succeedsWithin(Checks.PATIENCE);
  }

  private Operation configure() {
    Step step = step();
    return step.configure(Options.parse(step.options(), options(), Path.of("")));
  }

  private static CompletableFuture<byte[]> start(
      Operation operation, ByteStream input, int credit) {
    if (!(operation instanceof Split split)) {
      return Checks.read(output(operation, input), credit);
    }
    Parts parts = split.split(input);
    var all = new ByteArrayOutputStream();
    Function<ByteStream, CompletableFuture<Boolean>> append =
        part -> Checks.read(part, credit).thenAccept(all::writeBytes).thenApply(unused -> true);
    return Async.repeat(
            () -> parts.next().thenCompose(part -> part.map(append).orElse(completedFuture(false))))
        .thenApply(unused -> all.toByteArray());
  }

  private static ByteStream output(Operation operation, ByteStream input) {
    if (operation instanceof Transform transform) {
      return transform.apply(input);
    }
    var left = new AtomicReference<>(Optional.of(input));
    var one =
        new Parts() {
          @Override
          public CompletableFuture<Optional<ByteStream>> next() {
            return completedFuture(left.getAndSet(Optional.empty()));
          }

          @Override
          public void cancel(Throwable reason) {
            input.cancel(reason);
          }
        };
    return ((Join) operation).join(input.metadata(), one);
  }
}

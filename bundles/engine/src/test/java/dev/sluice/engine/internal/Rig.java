package dev.sluice.engine.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Operation;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.engine.internal.plugin.Plugins;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;

/** An engine with toy steps: {@code split:N} cuts every N bytes, and the rest are in the name. */
final class Rig implements AutoCloseable {
  final Spooler spooler;
  final LocalEngine engine;
  final List<String> names = new CopyOnWriteArrayList<>();
  final List<String> committed = new CopyOnWriteArrayList<>();

  record Toy(String name, boolean isRemoteSafe, Operation operation) implements Step {
    @Override
    public Operation configure(Options options) {
      return operation;
    }
  }

  Rig() {
    this(Spooler.withDefaults(), Duration.ofMinutes(1));
  }

  Rig(Spooler spooler, Duration drain) {
    this.spooler = spooler;
    this.engine = new LocalEngine(Plugins.empty(drain), spooler, new Counters());
    IntStream.rangeClosed(1, 9).forEach(size -> add("split:" + size, every(size)));
    add("join", (Join) Rig::concatenate);
    text("upper", text -> completedFuture(text.toUpperCase(Locale.ROOT)));
    text("wrap", text -> completedFuture("(" + text + ")"));
    text(
        "no-x",
        text -> text.contains("x") ? failedFuture(new IOException("an x")) : completedFuture(text));
  }

  Step add(String name, Operation operation) {
    var step = new Toy(name, !name.equals("unsafe"), operation);
    engine.plugins().steps().add(step, name, 0);
    return step;
  }

  Step text(String name, Function<String, CompletableFuture<String>> change) {
    Transform transform =
        input -> {
          var pipe = new StreamPipe(input.metadata().withoutLength(), 1);
          pipe.cancelled().thenAccept(input::cancel);
          ByteStreams.readAll(input, 1 << 20)
              .thenCompose(bytes -> change.apply(new String(bytes, UTF_8)))
              .thenAccept(text -> pipe.write(UTF_8.encode(text)))
              .whenComplete((unused, failure) -> end(pipe, failure));
          return pipe.stream();
        };
    return add(name, transform);
  }

  static PipelineSpec steps(String steps) {
    return PipelineSpec.of(steps.isEmpty() ? List.of() : List.of(steps.split(" ", -1)));
  }

  static ByteStream input(String text) {
    return ByteStreams.of(Metadata.named("in.txt"), text.getBytes(UTF_8));
  }

  Transfer start(PipelineSpec spec, ByteStream input) {
    try (Pipeline pipeline = engine.pipeline(spec)) {
      return pipeline.run(input, this::commit);
    }
  }

  String run(String steps, String text) {
    Async.await(start(steps(steps), input(text)).done());
    return String.join("|", committed);
  }

  private CompletableFuture<Void> commit(ByteStream stream) {
    return ByteStreams.readAll(stream, 1 << 24)
        .thenAccept(
            bytes -> {
              names.add(stream.metadata().name());
              committed.add(new String(bytes, UTF_8));
            });
  }

  private static void end(StreamPipe pipe, Throwable failure) {
    if (failure == null) {
      pipe.complete();
    } else {
      pipe.fail(failure);
    }
  }

  private static Split every(int size) {
    return input ->
        new Parts() {
          @Override
          public CompletableFuture<Optional<ByteStream>> next() {
            return input
                .read(size)
                .thenApply(chunk -> chunk.map(bytes -> Payload.of(bytes).open(input.metadata())));
          }

          @Override
          public void cancel(Throwable reason) {
            input.cancel(reason);
          }
        };
  }

  private static ByteStream concatenate(Metadata whole, Parts parts) {
    var pipe = new StreamPipe(whole, 1);
    pipe.cancelled().thenAccept(parts::cancel);
    Function<Optional<ByteStream>, CompletableFuture<Boolean>> copy =
        part ->
            part.isEmpty()
                ? completedFuture(false)
                : ByteStreams.forEach(part.get(), pipe::write).thenApply(unused -> true);
    Async.repeat(() -> parts.next().thenCompose(copy))
        .whenComplete((unused, failure) -> end(pipe, failure));
    return pipe.stream();
  }

  @Override
  public void close() {
    await().until(() -> spooler.bytesInMemory() + spooler.bytesOnDisk() == 0);
    assertThat(engine.transfers()).isEmpty();
    engine.close();
  }

  static {
    org.awaitility.Awaitility.setDefaultPollDelay(Duration.ZERO);
    org.awaitility.Awaitility.setDefaultPollInterval(Duration.ofMillis(2));
  }
}

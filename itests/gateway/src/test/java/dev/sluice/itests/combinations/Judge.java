package dev.sluice.itests.combinations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.BusyException;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** A step that puts text in upper case, unless its first line tells it to fail halfway or hang. */
final class Judge implements Step {
  private final Set<String> failedOnce = ConcurrentHashMap.newKeySet();
  private volatile Supplier<CompletableFuture<?>> onPart = () -> completedFuture(null);

  /** Begins a run, in which each part waits for what {@code before} gives. */
  void begin(Supplier<CompletableFuture<?>> before) {
    failedOnce.clear();
    onPart = before;
  }

  @Override
  public String name() {
    return "judge";
  }

  @Override
  public boolean isRemoteSafe() {
    return true;
  }

  @Override
  public Transform configure(Options options) {
    return input -> {
      var output = new StreamPipe(input.metadata().withoutLength(), 1);
      output.cancelled().thenAccept(input::cancel);
      onPart
          .get()
          .thenCompose(unused -> ByteStreams.readAll(input, 1 << 24))
          .thenCompose(bytes -> answer(new String(bytes, UTF_8), output))
          .whenComplete(
              (unused, failure) -> {
                if (failure == null) {
                  output.complete();
                } else {
                  output.fail(failure);
                }
              });
      return output.stream();
    };
  }

  private CompletableFuture<Void> answer(String text, StreamPipe output) {
    String line = text.substring(0, Trial.LINE_BYTES);
    ByteBuffer upper = UTF_8.encode(text.toUpperCase(Locale.ROOT));
    return output
        .write(ByteStreams.take(upper, upper.remaining() / 2))
        .thenCompose(
            unused -> {
              if (line.contains("bad") || (line.contains("flaky") && failedOnce.add(line))) {
                throw new StreamException("spoilt " + line.strip());
              }
              if (line.contains("busy") && failedOnce.add(line)) {
                throw new BusyException("busy", null, Optional.of(Duration.ofMillis(5)));
              }
              return line.contains("stuck") ? new CompletableFuture<>() : output.write(upper);
            });
  }
}

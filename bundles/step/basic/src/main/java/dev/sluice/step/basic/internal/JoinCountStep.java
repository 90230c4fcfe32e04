package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStreams;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.osgi.service.component.annotations.Component;

/** {@code join:count}. */
@Component(service = Step.class)
public final class JoinCountStep extends BasicStep {
  private static final Option<Unit> OF =
      Option.choice("of", "what to count", Unit.class).orElse("parts");

  private enum Unit {
    PARTS,
    LINES,
    BYTES
  }

  public JoinCountStep() {
    super("join:count", "Counts the parts, or their lines or bytes", OF);
  }

  @Override
  public Join configure(Options options) {
    Unit unit = options.get(OF);
    return Reduction.of(
        part -> {
          var count = new AtomicLong(unit == Unit.PARTS ? 1 : 0);
          return ByteStreams.forEach(
                  part, chunk -> completedFuture(count.addAndGet(count(unit, chunk))))
              .thenApply(unused -> BigDecimal.valueOf(count.get()));
        });
  }

  private static long count(Unit unit, ByteBuffer chunk) {
    return switch (unit) {
      case PARTS -> 0;
      case BYTES -> chunk.remaining();
      case LINES ->
          IntStream.range(chunk.position(), chunk.limit())
              .filter(at -> chunk.get(at) == '\n')
              .count();
    };
  }
}

package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import org.osgi.service.component.annotations.Component;

/** {@code join:count}. */
@Component(service = Step.class)
public final class JoinCountStep extends SafeStep {
  private static final Option<Unit> OF =
      Option.choice("of", "parts, bytes, or lines as wc -l counts them", Unit.class)
          .orElse("parts");

  private enum Unit {
    PARTS,
    LINES,
    BYTES
  }

  public JoinCountStep() {
    super(
        "join:count",
        "Counts the parts, or their lines or bytes",
        "sluice pipe big.log split:lines grep:error join:count,of=lines -",
        OF);
  }

  @Override
  public Join configure(Options options) {
    return Reduction.of(
        switch (options.get(OF)) {
          case PARTS -> part -> count(part, chunk -> 0).thenApply(none -> BigDecimal.ONE);
          case BYTES -> part -> count(part, ByteBuffer::remaining);
          case LINES -> part -> Head.of(part, TextForm::isClear).thenCompose(JoinCountStep::lines);
        });
  }

  private static CompletableFuture<BigDecimal> lines(Head text) {
    Boundary ends = LineEnds.of(TextForm.of(text).requireText());
    return count(
        text,
        chunk -> {
          long lines = 0;
          while (ends.advance(chunk, 1)) {
            lines++;
          }
          return lines;
        });
  }

  private static CompletableFuture<BigDecimal> count(
      ByteStream part, ToLongFunction<ByteBuffer> measure) {
    var count = new AtomicLong();
    return ByteStreams.forEach(
            part, chunk -> completedFuture(count.addAndGet(measure.applyAsLong(chunk))))
        .thenApply(unused -> BigDecimal.valueOf(count.get()));
  }
}

package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Parts;
import dev.sluice.kit.plugin.SafeStep;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Component;

/** {@code join:lines}. */
@Component(service = Step.class)
public final class JoinLinesStep extends SafeStep {
  public JoinLinesStep() {
    super(
        "join:lines",
        "Lays the parts end to end, and ends each with a newline",
        "sluice pipe in.jsonl split:lines,lines=1 http:http://127.0.0.1:8000/ask join:lines out.jsonl");
  }

  @Override
  public Join configure(Options options) {
    return (whole, parts) ->
        new Concatenation(
            whole,
            new Parts() {
              @Override
              public CompletableFuture<Optional<ByteStream>> next() {
                return parts.next().thenApply(part -> part.map(JoinLinesStep::ended));
              }

              @Override
              public void cancel(Throwable reason) {
                parts.cancel(reason);
              }
            });
  }

  private static ByteStream ended(ByteStream part) {
    byte[] newline = "\n".getBytes(TextForm.named(part.metadata()).orElse(UTF_8));
    return new ConvertedStream(part, part.metadata().withoutLength(), () -> new LastLine(newline));
  }

  /** A result of no bytes has no line to end. */
  private static final class LastLine implements Converter {
    private final byte[] newline;
    private final byte[] tail;

    LastLine(byte[] newline) {
      this.newline = newline;
      this.tail = newline.clone();
    }

    @Override
    public ByteBuffer convert(ByteBuffer input, boolean last) {
      ByteBuffer output =
          last && !Arrays.equals(tail, newline)
              ? ByteBuffer.wrap(newline)
              : ByteStreams.take(input, input.remaining());
      int fresh = Math.min(tail.length, output.remaining());
      System.arraycopy(tail, fresh, tail, 0, tail.length - fresh);
      output.get(output.limit() - fresh, tail, tail.length - fresh, fresh);
      return output;
    }
  }
}

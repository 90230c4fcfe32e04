package dev.sluice.api.step;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.osgi.annotation.versioning.ConsumerType;

/** A step written against {@code InputStream} and {@code OutputStream}, on a thread of its own. */
@ConsumerType
public abstract class BlockingStep implements Step {

  /** Reads the input and writes the output. Returning completes the stream; throwing fails it. */
  protected abstract void transform(InputStream in, OutputStream out, Options options)
      throws IOException;

  /** The output's metadata. By default the input's, without a length. */
  protected Metadata describe(Metadata input, Options options) {
    return input.withoutLength();
  }

  @Override
  public final Transform configure(Options options) {
    return input ->
        ByteStreams.produce(
            describe(input.metadata(), options),
            out -> {
              InputStream in = ByteStreams.asInputStream(input);
              transform(in, out, options);
              out.flush();
              // Only the input's outcome tells whether what was read can be trusted.
              in.transferTo(OutputStream.nullOutputStream());
            },
            input::cancel);
  }
}

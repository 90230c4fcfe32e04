package dev.sluice.protocol.pimp.internal.client;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.GZIPInputStream;

/** Inflates a compressed job, up to a limit. */
final class Gunzip {
  private Gunzip() {}

  static ByteStream of(ByteStream compressed, long limit) {
    return ByteStreams.produce(
        compressed.metadata(),
        out -> inflate(ByteStreams.asInputStream(compressed), out, limit),
        compressed::cancel);
  }

  private static void inflate(InputStream compressed, OutputStream out, long limit) {
    // GZIPInputStream looks for a further member only if more bytes are said to be available.
    var eager =
        new FilterInputStream(compressed) {
          @Override
          public int available() {
            return 1;
          }
        };
    try (var in = new GZIPInputStream(eager, 32 * 1024)) {
      var bytes = new byte[32 * 1024];
      long total = 0;
      for (int count = in.read(bytes); count >= 0; count = in.read(bytes)) {
        total += count;
        if (total > limit) {
          throw new StreamException(
              "the job inflates to more than " + limit + " bytes (consumer.maxInflatedBytes)");
        }
        out.write(bytes, 0, count);
        out.flush();
      }
      // The end of the gzip data is not yet the job's outcome.
      compressed.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw StreamException.in("the job is not valid gzip", e);
    }
  }
}

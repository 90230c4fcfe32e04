package dev.sluice.step.basic.internal;

import dev.sluice.api.codec.Deflate;
import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes one gzip member: by a {@link Deflate} if the stream turns out to fit a block, or else by
 * zlib. Several members would be valid too, but many readers stop after the first without a word.
 */
final class BlockGzip implements Converter {
  private final Deflate deflate;
  private final int level;
  private final Deque<ByteBuffer> held = new ArrayDeque<>();
  private long length;
  private @Nullable Converter zlib;
  private boolean written;

  BlockGzip(Deflate deflate, int level) {
    this.deflate = deflate;
    this.level = level;
  }

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    if (zlib == null) {
      length += input.remaining();
      held.add(ByteStreams.take(input, input.remaining()));
      if (written || (!last && length <= Deflate.MAX_BLOCK)) {
        return input.slice();
      }
      Optional<ByteBuffer> member =
          last ? deflate.gzip(List.copyOf(held), level) : Optional.empty();
      if (member.isPresent()) {
        written = true;
        held.clear();
        return member.get();
      }
      zlib = new GzipEncoder(level);
    }
    for (; !held.isEmpty(); held.remove()) {
      ByteBuffer output = zlib.convert(held.element(), false);
      if (output.hasRemaining()) {
        return output;
      }
    }
    return zlib.convert(input, last);
  }

  @Override
  public void close() {
    if (zlib != null) {
      zlib.close();
    }
  }
}

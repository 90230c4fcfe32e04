package dev.sluice.step.compression.internal;

import com.github.luben.zstd.EndDirective;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** A zstd context with its buffers, for one thread at a time. */
final class ZstdEncoder implements AutoCloseable {
  /** A usual part fits, and zstd then compresses it in place, with tables that suit its length. */
  private static final int BLOCK = 5 << 18;

  private final ZstdCompressCtx context = new ZstdCompressCtx();
  private final ByteBuffer plain = ByteBuffer.allocateDirect(BLOCK);
  private final ByteBuffer packed = ByteBuffer.allocateDirect((int) Zstd.compressBound(BLOCK));
  private final byte[] transfer = new byte[64 * 1024];

  void writeFrame(InputStream in, OutputStream out, int level) throws IOException {
    context.reset();
    context.setLevel(level).setChecksum(true);
    for (boolean last = false; !last; ) {
      last = fill(in);
      boolean flushed;
      do {
        flushed =
            context.compressDirectByteBufferStream(
                packed.clear(), plain, last ? EndDirective.END : EndDirective.CONTINUE);
        drain(out);
      } while (plain.hasRemaining() || (last && !flushed));
    }
  }

  @Override
  public void close() {
    context.close();
  }

  /** Tells whether the input has ended. */
  private boolean fill(InputStream in) throws IOException {
    plain.clear();
    int count = 0;
    while (count >= 0 && plain.hasRemaining()) {
      count = in.read(transfer, 0, Math.min(transfer.length, plain.remaining()));
      plain.put(transfer, 0, Math.max(0, count));
    }
    plain.flip();
    return count < 0;
  }

  private void drain(OutputStream out) throws IOException {
    for (packed.flip(); packed.hasRemaining(); ) {
      int count = Math.min(transfer.length, packed.remaining());
      packed.get(transfer, 0, count);
      out.write(transfer, 0, count);
    }
  }
}

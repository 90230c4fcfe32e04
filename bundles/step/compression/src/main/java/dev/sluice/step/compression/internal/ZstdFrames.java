package dev.sluice.step.compression.internal;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/**
 * Reads zstd frames. The library's own input stream takes a cut in any but the first for the end.
 */
final class ZstdFrames {
  private static final int PIECE = 128 * 1024;

  private ZstdFrames() {}

  /** Refuses a window of more than 128 MiB, as zstd does unless told otherwise. */
  static void unpack(InputStream in, OutputStream out) throws IOException {
    ByteBuffer packed = ByteBuffer.allocateDirect(PIECE);
    ByteBuffer plain = ByteBuffer.allocateDirect(PIECE);
    var transfer = new byte[PIECE];
    boolean betweenFrames = false;
    try (var context = new ZstdDecompressCtx()) {
      for (int count = in.read(transfer); count >= 0; count = in.read(transfer)) {
        packed.clear().put(transfer, 0, count).flip();
        do {
          betweenFrames = context.decompressDirectByteBufferStream(plain.clear(), packed);
          plain.get(0, transfer, 0, plain.position());
          out.write(transfer, 0, plain.position());
        } while (packed.hasRemaining() || !(betweenFrames || plain.hasRemaining()));
      }
    } catch (ZstdException e) {
      throw new IOException(e.getMessage(), e);
    }
    if (!betweenFrames) {
      throw new EOFException();
    }
  }
}

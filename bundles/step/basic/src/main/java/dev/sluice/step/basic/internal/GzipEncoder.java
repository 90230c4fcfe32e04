package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/** Writes one gzip member (RFC 1952), with no name or time, so equal input gives equal output. */
final class GzipEncoder implements Converter {
  private static final byte[] HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, (byte) 0xff};
  private static final int TRAILER_BYTES = 8;

  private final ByteBuffer work =
      ByteBuffer.allocate(PIECE).order(ByteOrder.LITTLE_ENDIAN).put(HEADER);
  private final CRC32 crc = new CRC32();
  private final Deflater deflater;
  private boolean trailerWritten;

  GzipEncoder(int level) {
    deflater = new Deflater(level, true);
  }

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    if (last) {
      finish();
    } else if (deflater.needsInput() && !input.hasRemaining()) {
      // The header waits for the first data, so that a failed input yields no bytes.
      return input.slice();
    }
    while (work.hasRemaining() && (input.hasRemaining() || !deflater.needsInput())) {
      if (deflater.needsInput()) {
        // In pieces, because the garbage collector waits while zlib works on the heap.
        ByteBuffer piece = ByteStreams.take(input, PIECE);
        crc.update(piece.duplicate());
        deflater.setInput(piece);
      }
      deflater.deflate(work);
    }
    return Converter.drain(work);
  }

  @Override
  public void close() {
    deflater.end();
  }

  private void finish() {
    deflater.finish();
    while (work.hasRemaining() && !deflater.finished()) {
      deflater.deflate(work);
    }
    if (!trailerWritten && work.remaining() >= TRAILER_BYTES) {
      work.putInt((int) crc.getValue()).putInt((int) deflater.getBytesRead());
      trailerWritten = true;
    }
  }
}

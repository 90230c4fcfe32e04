package dev.sluice.step.documents.internal;

import dev.sluice.api.stream.Payload;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.pdfbox.io.RandomAccessRead;
import org.apache.pdfbox.io.RandomAccessReadView;

/** A payload as PDFBox reads it: mostly a byte at a time, so through a small window. */
final class PayloadReader implements RandomAccessRead {
  private static final int WINDOW_BYTES = 16 * 1024;

  private final Payload payload;
  private final long length;
  private ByteBuffer window = ByteBuffer.allocate(0);
  private long windowStart;
  private long position;
  private boolean closed;

  PayloadReader(Payload payload) {
    this.payload = payload;
    this.length = payload.length();
  }

  @Override
  public int read() {
    return isEOF() ? -1 : window().get((int) (position++ - windowStart)) & 0xFF;
  }

  @Override
  public int read(byte[] target, int offset, int most) {
    if (isEOF()) {
      return -1;
    }
    int done = 0;
    while (done < most && !isEOF()) {
      ByteBuffer bytes = window();
      int at = (int) (position - windowStart);
      int count = Math.min(most - done, bytes.limit() - at);
      bytes.get(at, target, offset + done, count);
      position += count;
      done += count;
    }
    return done;
  }

  @Override
  public long getPosition() {
    return position;
  }

  @Override
  public void seek(long to) throws IOException {
    if (to < 0) {
      throw new IOException("it points before its own start");
    }
    position = Math.min(to, length);
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public boolean isEOF() {
    return position >= length;
  }

  @Override
  public RandomAccessReadView createView(long start, long count) {
    return new RandomAccessReadView(new PayloadReader(payload), start, count, false);
  }

  @Override
  public void close() {
    closed = true;
    payload.close();
  }

  private ByteBuffer window() {
    if (position < windowStart || position >= windowStart + window.limit()) {
      window = payload.read(position, WINDOW_BYTES).slice();
      windowStart = position;
    }
    return window;
  }
}

package dev.sluice.kit.stream;

import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;

/** A payload, for formats that are read from their end. Closing it closes the payload. */
public final class PayloadChannel implements SeekableByteChannel {
  private final Payload payload;
  private final long size;
  private final String excess;
  private long position;
  private long allowance;
  private boolean open = true;

  /**
   * Reads past {@code allowance} bytes fail with {@code excess}, which bounds a table of contents.
   */
  public PayloadChannel(Payload payload, long allowance, String excess) {
    this.payload = payload;
    this.size = payload.length();
    this.allowance = allowance;
    this.excess = excess;
  }

  /** Lifts the limit, once a library has built its table. */
  public void allowAll() {
    allowance = Long.MAX_VALUE;
  }

  @Override
  public int read(ByteBuffer target) {
    if (position >= size || !target.hasRemaining()) {
      return position >= size ? -1 : 0;
    }
    ByteBuffer bytes = payload.read(position, target.remaining());
    int count = bytes.remaining();
    allowance -= count;
    if (allowance < 0) {
      throw new StreamException(excess);
    }
    target.put(bytes);
    position += count;
    return count;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long to) throws IOException {
    if (to < 0) {
      throw new IOException("it points before its own start");
    }
    position = to;
    return this;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() {
    open = false;
    payload.close();
  }

  @Override
  public int write(ByteBuffer source) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long length) {
    throw new NonWritableChannelException();
  }
}

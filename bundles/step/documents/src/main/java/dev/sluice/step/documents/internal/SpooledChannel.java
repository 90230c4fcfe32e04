package dev.sluice.step.documents.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;

/** A whole stream, for formats that are read from their end. Closing it frees the spool. */
final class SpooledChannel implements SeekableByteChannel {
  private final Payload payload;
  private final long size;
  private long position;
  private long allowance = Long.MAX_VALUE;
  private boolean open = true;

  /** Blocks until the stream has completed. */
  SpooledChannel(ByteStream stream, Spooler spooler) {
    payload = Async.await(spooler.collect(stream));
    size = payload.length();
  }

  /** Fails reads past this many more bytes, which bounds what a library builds from them. */
  void allow(long bytes) {
    allowance = bytes;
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
      throw new StreamException("its table of contents is too large");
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

package dev.sluice.step.office.internal;

import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A payload as a zip archive is read. The payload's owner closes it. */
final class PayloadChannel implements SeekableByteChannel {
  private static final int MAX_TABLE_BYTES = 4 << 20;

  private final Payload payload;
  private long position;
  private long allowance = MAX_TABLE_BYTES;

  private PayloadChannel(Payload payload) {
    this.payload = payload;
  }

  /** Opens an archive, unless its table of contents would fill the heap. */
  static ZipFile openZip(Payload payload) throws IOException {
    var channel = new PayloadChannel(payload);
    ZipFile zip = ZipFile.builder().setSeekableByteChannel(channel).get();
    channel.allowance = Long.MAX_VALUE;
    return zip;
  }

  @Override
  public int read(ByteBuffer target) {
    if (position >= size() || !target.hasRemaining()) {
      return position >= size() ? -1 : 0;
    }
    ByteBuffer bytes = payload.read(position, target.remaining());
    int count = bytes.remaining();
    allowance -= count;
    if (allowance < 0) {
      throw new StreamException("it is a zip archive with too many files to be a document");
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
    return payload.length();
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public void close() {}

  @Override
  public int write(ByteBuffer source) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long length) {
    throw new NonWritableChannelException();
  }
}

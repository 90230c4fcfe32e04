package dev.sluice.api.stream;

import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;

/** The writing end of a pipe, for blocking code. */
final class PipeOutputStream extends OutputStream {
  private final StreamPipe pipe;

  PipeOutputStream(StreamPipe pipe) {
    this.pipe = pipe;
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    for (int from = offset, end = offset + length; from < end; ) {
      int to = from + Math.min(end - from, ByteStream.CREDIT);
      Async.await(pipe.write(ByteBuffer.wrap(Arrays.copyOfRange(bytes, from, to))));
      from = to;
    }
  }
}

package dev.sluice.protocol.openlcb.internal.wire;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Big-endian fields. */
public final class Bytes {
  private Bytes() {}

  /** The low byte of each value. */
  public static byte[] of(int... values) {
    var bytes = new byte[values.length];
    for (int i = 0; i < values.length; i++) {
      bytes[i] = (byte) values[i];
    }
    return bytes;
  }

  public static byte[] field(long value, int width) {
    return Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(value).array(), 8 - width, 8);
  }

  /** Reads a field. Bytes beyond the end count as zero, as the standards ask. */
  public static long number(byte[] bytes, int offset, int width) {
    long value = 0;
    for (int i = offset; i < offset + width; i++) {
      value = (value << 8) | (i < bytes.length ? bytes[i] & 0xFF : 0);
    }
    return value;
  }

  /** Up to {@code most} bytes from an offset on. */
  public static byte[] slice(byte[] bytes, int offset, long most) {
    int from = Math.min(offset, bytes.length);
    return Arrays.copyOfRange(bytes, from, (int) Math.min(bytes.length, from + most));
  }

  public static byte[] join(byte[]... parts) {
    var all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }
}

package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.ByteStreams;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Searches buffers eight bytes at a time. Indexes are absolute, and no position moves. */
final class Bytes {
  private static final VarHandle WORDS =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle ARRAY_WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Bytes() {}

  /** The first index of an ASCII character from {@code from} on, or else {@code to}. */
  static int indexOf(ByteBuffer bytes, int wanted, int from, int to) {
    int at = from;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      long found = matches(bytes, at, wanted);
      if (found != 0) {
        return at + Long.numberOfTrailingZeros(found) / Byte.SIZE;
      }
    }
    while (at < to && bytes.get(at) != wanted) {
      at++;
    }
    return at;
  }

  static int count(ByteBuffer bytes, int wanted, int from, int to) {
    int count = 0;
    int at = from;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      count += Long.bitCount(matches(bytes, at, wanted));
    }
    for (; at < to; at++) {
      count += bytes.get(at) == wanted ? 1 : 0;
    }
    return count;
  }

  /** The first index of a byte that is not ASCII, or else {@code to}. */
  static int endOfAscii(ByteBuffer bytes, int from, int to) {
    int at = from;
    while (at <= to - Long.BYTES && ((long) WORDS.get(bytes, at) & HIGH_BITS) == 0) {
      at += Long.BYTES;
    }
    while (at < to && bytes.get(at) >= 0) {
      at++;
    }
    return at;
  }

  /** The remaining bytes of both, which are used up. They are copied only if both have some. */
  static ByteBuffer concat(ByteBuffer first, ByteBuffer second) {
    if (!first.hasRemaining()) {
      return ByteStreams.take(second, second.remaining());
    }
    return second.hasRemaining()
        ? ByteBuffer.allocate(first.remaining() + second.remaining()).put(first).put(second).flip()
        : ByteStreams.take(first, first.remaining());
  }

  /** A word with the high bit set in each byte that equals {@code wanted}. */
  static long matches(byte[] bytes, int at, int wanted) {
    return zeros((long) ARRAY_WORDS.get(bytes, at) ^ (wanted * ONES));
  }

  private static long matches(ByteBuffer bytes, int at, int wanted) {
    return zeros((long) WORDS.get(bytes, at) ^ (wanted * ONES));
  }

  private static long zeros(long word) {
    return ~(((word & ~HIGH_BITS) + ~HIGH_BITS) | word) & HIGH_BITS;
  }
}

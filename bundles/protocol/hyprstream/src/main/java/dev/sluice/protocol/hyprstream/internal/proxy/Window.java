package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The messages kept for one topic. Each has a number, counted from the topic's first. */
final class Window {
  /** About what the objects around a message take. */
  private static final int OVERHEAD = 192;

  /**
   * A message as subscribers get it.
   *
   * @param offset the size of all messages before it
   */
  @SuppressWarnings("ArrayRecordComponent") // Passed along, never compared.
  record Kept(List<byte[]> frames, byte[] mac, long received, long offset) {}

  private @Nullable Kept[] ring = new Kept[4];
  private long first;
  private long end;
  private long written;

  long first() {
    return first;
  }

  long end() {
    return end;
  }

  boolean isEmpty() {
    return first == end;
  }

  Kept get(long number) {
    return requireNonNull(ring[slot(number, ring.length)]);
  }

  long bytes() {
    return bytesFrom(first);
  }

  long bytesFrom(long number) {
    long from = Math.max(number, first);
    return from == end ? 0 : written - get(from).offset;
  }

  /** Returns the bytes taken. */
  long add(List<byte[]> frames, byte[] mac, long now) {
    if (end - first == ring.length) {
      var larger = new Kept[2 * ring.length];
      for (long i = first; i < end; i++) {
        larger[slot(i, larger.length)] = get(i);
      }
      ring = larger;
    }
    ring[slot(end++, ring.length)] = new Kept(frames, mac, now, written);
    long size = OVERHEAD;
    for (byte[] frame : frames) {
      size += frame.length;
    }
    written += size;
    return size;
  }

  /** Returns the bytes freed. */
  long dropFirst() {
    long before = bytes();
    ring[slot(first++, ring.length)] = null;
    if (isEmpty()) {
      ring = new Kept[4];
    }
    return before - bytes();
  }

  /** The number of the message after the first with this MAC. */
  OptionalLong after(byte[] mac) {
    return LongStream.range(first, end)
        .filter(i -> Arrays.equals(get(i).mac, mac))
        .map(i -> i + 1)
        .findFirst();
  }

  private static int slot(long number, int length) {
    return (int) number & (length - 1);
  }
}

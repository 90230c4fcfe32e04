package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Finds ASCII text by two of its rarest characters, eight places at a time. */
final class Needle implements Prefilter {
  /** The characters of ordinary text, commonest first. */
  private static final String COMMON = " etaoinsrlcdhpum-.,/:gfb01y2wv3k456789x";

  private final byte[] text;
  private final int first;
  private final int second;

  Needle(String ascii) {
    this.text = ascii.getBytes(US_ASCII);
    List<Integer> rarest =
        IntStream.range(0, text.length)
            .boxed()
            .sorted(
                Comparator.comparing(
                    at -> COMMON.indexOf(text[at]), (a, b) -> Integer.compareUnsigned(b, a)))
            .toList();
    this.first = rarest.isEmpty() ? 0 : rarest.get(0);
    this.second = rarest.size() < 2 ? first : rarest.get(1);
  }

  /** The empty text is everywhere. */
  @Override
  public int find(byte[] bytes, int from, int to) {
    if (text.length == 0) {
      return from;
    }
    int one = text[first];
    int other = text[second];
    int last = to - text.length;
    int at = from;
    for (; at <= last - Long.BYTES; at += Long.BYTES) {
      long places =
          Bytes.matches(bytes, at + first, one) & Bytes.matches(bytes, at + second, other);
      for (; places != 0; places &= places - 1) {
        int place = at + Long.numberOfTrailingZeros(places) / Byte.SIZE;
        if (isAt(bytes, place)) {
          return place;
        }
      }
    }
    while (at <= last && !isAt(bytes, at)) {
      at++;
    }
    return at <= last ? at : to;
  }

  private boolean isAt(byte[] bytes, int at) {
    return Arrays.equals(bytes, at, at + text.length, text, 0, text.length);
  }
}

package dev.sluice.step.basic.internal;

import java.nio.ByteBuffer;

/** Tells well-formed UTF-8 (RFC 3629, section 4) from other bytes. */
final class Utf8 {
  private Utf8() {}

  /** The index of the first byte that begins no whole character before {@code to}, or that. */
  static int endOfValid(ByteBuffer bytes, int from, int to) {
    int at = from;
    while (at < to) {
      if (bytes.get(at) >= 0) {
        at = Bytes.endOfAscii(bytes, at, to);
        continue;
      }
      int length = sequenceAt(bytes, at, to);
      if (length == 0) {
        break;
      }
      at += length;
    }
    return at;
  }

  /** The length of the character beyond ASCII that begins here, or 0 if none does. */
  static int sequenceAt(ByteBuffer bytes, int at, int to) {
    int lead = bytes.get(at) & 0xFF;
    int length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (lead < 0xC2 || lead > 0xF4 || at + length > to) {
      return 0;
    }
    int least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    int most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (int i = 1; i < length; i++, least = 0x80, most = 0xBF) {
      int next = bytes.get(at + i) & 0xFF;
      if (next < least || next > most) {
        return 0;
      }
    }
    return length;
  }
}

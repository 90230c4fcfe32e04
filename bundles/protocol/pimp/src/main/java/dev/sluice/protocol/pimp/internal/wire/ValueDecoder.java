package dev.sluice.protocol.pimp.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;

/** Turns chunk values back into bytes, wherever the sender cut them. */
final class ValueDecoder {
  private final boolean base64;

  /** The start of a Base64 group, or the first half of a surrogate pair. */
  private String carry = "";

  ValueDecoder(boolean base64) {
    this.base64 = base64;
  }

  ByteBuffer decode(String value, boolean last) {
    String text = carry + value;
    int end = last ? text.length() : text.length() - incomplete(text);
    carry = text.substring(end);
    return base64 ? base64(text.substring(0, end)) : utf8(text.substring(0, end));
  }

  private int incomplete(String text) {
    if (base64) {
      return text.length() % 4;
    }
    return !text.isEmpty() && Character.isHighSurrogate(text.charAt(text.length() - 1)) ? 1 : 0;
  }

  /** Padding may stand in the middle, where a sender encoded each chunk on its own. */
  private static ByteBuffer base64(String text) {
    ByteBuffer bytes = ByteBuffer.allocate(text.length() / 4 * 3 + 2);
    try {
      for (int from = 0; from < text.length(); ) {
        int padding = text.indexOf('=', from);
        int to = padding < 0 ? text.length() : Math.min(text.length(), padding / 4 * 4 + 4);
        bytes.put(Base64.getDecoder().decode(text.substring(from, to)));
        from = to;
      }
    } catch (IllegalArgumentException e) {
      throw new StreamException("a chunk is not valid Base64", e);
    }
    return bytes.flip();
  }

  private static ByteBuffer utf8(String text) {
    try {
      return UTF_8.newEncoder().encode(CharBuffer.wrap(text.toCharArray()));
    } catch (CharacterCodingException e) {
      throw new StreamException("a chunk holds half a surrogate pair", e);
    }
  }
}

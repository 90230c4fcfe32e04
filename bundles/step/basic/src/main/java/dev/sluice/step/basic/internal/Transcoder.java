package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.log.Warnings;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import org.jspecify.annotations.Nullable;

/**
 * Makes UTF-8 of text. Bytes that do not fit a stated encoding fail it. An encoding that is not
 * stated is guessed at the first byte beyond ASCII, and a stray byte is then read as windows-1252.
 */
final class Transcoder implements Converter {
  private static final Warnings GUESSES = new Warnings(Transcoder.class, "guessed encodings");
  private static final Warnings STRAYS = new Warnings(Transcoder.class, "stray bytes");
  private static final int LONGEST_CHARACTER = 4;

  private final String name;
  private final boolean strict;
  private @Nullable CharsetDecoder decoder;
  private ByteBuffer pending = ByteBuffer.allocate(0);
  private long received;
  private boolean toldOfStrays;

  private Transcoder(String name, boolean strict, @Nullable CharsetDecoder decoder) {
    this.name = name;
    this.strict = strict;
    this.decoder = decoder;
  }

  static Transcoder from(Charset charset) {
    return new Transcoder("", true, charset.newDecoder());
  }

  /**
   * Reads UTF-8 that may have stray bytes, or else guesses. Messages call the text {@code name}.
   */
  static Transcoder guessing(String name, boolean isUtf8) {
    return new Transcoder(name, false, isUtf8 ? UTF_8.newDecoder() : null);
  }

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    ByteBuffer output = next(last);
    if (output.hasRemaining() || !input.hasRemaining()) {
      return output;
    }
    received += input.remaining();
    pending = Bytes.concat(pending, input);
    return next(false);
  }

  /** Gives nothing only when more input is needed. */
  private ByteBuffer next(boolean last) {
    int from = pending.position();
    int to = pending.limit();
    if (decoder == null) {
      // From the start of a word, so that a guess sees the letters around the first accent.
      int plain = Bytes.endOfAscii(pending, from, to);
      while (plain < to && plain > from && pending.get(plain - 1) > ' ') {
        plain--;
      }
      if (plain > from || from == to || !(last || canGuess())) {
        return ByteStreams.take(pending, plain - from);
      }
      decoder = guess().newDecoder();
    }
    if (decoder.charset().equals(UTF_8)) {
      int valid = Utf8.endOfValid(pending, from, to);
      if (valid > from && valid > to - LONGEST_CHARACTER) {
        return ByteStreams.take(pending, valid - from);
      }
    }
    return decode(decoder, last);
  }

  /** A whole line of UTF-8 is proof enough, so that a live stream need not fill the window. */
  private boolean canGuess() {
    int to = pending.limit();
    return pending.remaining() >= Encodings.WINDOW
        || (Bytes.indexOf(pending, '\n', pending.position(), to) < to
            && Utf8.endOfValid(pending, pending.position(), to) == to);
  }

  private Charset guess() {
    Charset charset = Encodings.guess(pending);
    if (!charset.equals(UTF_8)) {
      GUESSES.log(name + " is read as " + charset + "; if it is not, put decode:CHARSET first");
    }
    return charset;
  }

  private ByteBuffer decode(CharsetDecoder from, boolean last) {
    CharBuffer text = CharBuffer.allocate(2 * pending.remaining() + 2);
    while (from.decode(pending, text, last).isError()) {
      if (strict) {
        throw new StreamException(
            "it is not %s at byte %d"
                .formatted(from.charset(), received - pending.remaining() + 1));
      }
      text.put(stray(from.charset(), pending.get()));
    }
    return ByteBuffer.wrap(text.flip().toString().getBytes(UTF_8));
  }

  private char stray(Charset expected, byte octet) {
    if (!toldOfStrays) {
      toldOfStrays = true;
      STRAYS.log(
          name + " has bytes that are not " + expected + "; they are read as " + Encodings.WESTERN);
    }
    char western = new String(new byte[] {octet}, Encodings.WESTERN).charAt(0);
    return western == '\uFFFD' ? (char) (octet & 0xFF) : western;
  }
}

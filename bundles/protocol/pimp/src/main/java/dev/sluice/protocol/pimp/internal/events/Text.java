package dev.sluice.protocol.pimp.internal.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.function.Consumer;

/** Decodes UTF-8 that may be cut anywhere. Every line end becomes a line feed, as events need. */
final class Text {
  private final CharsetDecoder decoder = UTF_8.newDecoder();
  private ByteBuffer carry = ByteBuffer.allocate(0);
  private boolean afterReturn;

  /** Gives the text up to the first invalid byte, and then throws. */
  void decode(ByteBuffer bytes, Consumer<String> text) {
    ByteBuffer input =
        ByteBuffer.allocate(carry.remaining() + bytes.remaining()).put(carry).put(bytes).flip();
    CharBuffer output = CharBuffer.allocate(input.remaining());
    boolean invalid = decoder.decode(input, output, false).isError();
    carry = ByteBuffer.wrap(ByteStreams.toArray(input));
    String decoded = output.flip().toString();
    if (!decoded.isEmpty()) {
      String rest = afterReturn && decoded.startsWith("\n") ? decoded.substring(1) : decoded;
      afterReturn = decoded.endsWith("\r");
      text.accept(rest.replace("\r\n", "\n").replace('\r', '\n'));
    }
    if (invalid) {
      throw new StreamException("the job is not UTF-8 text, so it has no events; poll it");
    }
  }

  boolean isWithinCharacter() {
    return carry.hasRemaining();
  }
}

package dev.sluice.protocol.hyprstream.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.StreamPayload.Heartbeat;
import dev.sluice.protocol.hyprstream.StreamPayload.Token;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;

/**
 * How a stream of bytes travels as tokens. Text goes as itself, cut between characters; a piece
 * that is not text goes as Base64, and says so in its stream id. A first heartbeat carries the name
 * and the content type in its own.
 */
final class Tokens {
  static final int PIECE = 16 * 1024;
  private static final String BASE64 = "sluice:base64";
  private static final String LABEL = "sluice:label ";

  private final CharsetDecoder decoder = UTF_8.newDecoder();
  private byte[] carried = {};

  /** The token for the next bytes. An unfinished character at their end waits for its rest. */
  Token next(ByteBuffer piece) {
    ByteBuffer bytes =
        ByteBuffer.allocate(carried.length + piece.remaining()).put(carried).put(piece).flip();
    CharBuffer chars = CharBuffer.allocate(bytes.remaining());
    boolean malformed = decoder.reset().decode(bytes, chars, false).isError();
    String text = chars.flip().toString();
    if (malformed || text.indexOf('\0') >= 0) {
      carried = new byte[0];
      return binary(bytes.array());
    }
    carried = Arrays.copyOfRange(bytes.array(), bytes.position(), bytes.limit());
    return new Token("", text);
  }

  /** What is still held back at the end. */
  Optional<Token> rest() {
    return carried.length == 0 ? Optional.empty() : Optional.of(binary(carried));
  }

  static byte[] bytes(Token token) {
    return token.streamId().equals(BASE64)
        ? Base64.getDecoder().decode(token.text())
        : token.text().getBytes(UTF_8);
  }

  static Heartbeat label(Metadata metadata) {
    return new Heartbeat(
        LABEL
            + URLEncoder.encode(metadata.name(), UTF_8)
            + " "
            + URLEncoder.encode(metadata.contentType().orElse(""), UTF_8));
  }

  /** What a stream's first payload says about it. Other publishers send unnamed text. */
  static Metadata metadata(StreamPayload first, String fallbackName) {
    String[] words = first.streamId().split(" ", -1);
    if (!first.streamId().startsWith(LABEL) || words.length < 3) {
      return Metadata.named(fallbackName).withContentType("text/plain; charset=utf-8");
    }
    return Metadata.named(URLDecoder.decode(words[1], UTF_8))
        .withContentType(words[2].isEmpty() ? null : URLDecoder.decode(words[2], UTF_8));
  }

  private static Token binary(byte[] bytes) {
    return new Token(BASE64, Base64.getEncoder().encodeToString(bytes));
  }
}

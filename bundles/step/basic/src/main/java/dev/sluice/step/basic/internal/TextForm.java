package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the first bytes of a stream tell about it as text.
 *
 * @param unicode the encoding, where a mark, the content type or the zeros of UTF-16 show it
 * @param mark the length of the byte-order mark
 * @param lineEnd LF, or CR where that alone ends lines
 * @param format present if it is known to be no text
 */
record TextForm(Optional<Charset> unicode, int mark, char lineEnd, Optional<Format> format) {
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");

  /** UTF-32 comes first, since its little-endian mark starts like that of UTF-16. */
  private static final List<Charset> MARKED =
      List.of(UTF_8, UTF_32LE, UTF_32BE, UTF_16LE, UTF_16BE);

  private static final List<String> MARKS =
      MARKED.stream().map(charset -> new String("\uFEFF".getBytes(charset), ISO_8859_1)).toList();
  private static final Pattern NAMED = Pattern.compile("(?i)charset=\"?(utf-(?:16|32)[lb]e)");
  private static final int START = 64;

  /** Whether a head is long enough for {@link #of}. */
  static boolean isClear(Head head) {
    ByteBuffer bytes = head.bytes();
    int length = bytes.limit();
    return length >= Head.SAMPLE
        || (head.isSlow() && length > 1)
        || (length >= START && Bytes.indexOf(bytes, '\n', 0, length) < length - 3)
        || isPlainLine(bytes);
  }

  static TextForm of(Head head) {
    ByteBuffer bytes = head.bytes();
    String start = ISO_8859_1.decode(bytes.slice(0, Math.min(START, bytes.limit()))).toString();
    for (int i = 0; i < MARKS.size(); i++) {
      if (start.startsWith(MARKS.get(i))) {
        return of(bytes, Optional.of(MARKED.get(i)), MARKS.get(i).length());
      }
    }
    Optional<Format> format = Format.of(start);
    return format.isPresent()
        ? new TextForm(Optional.empty(), 0, '\n', format)
        : of(bytes, named(head.metadata()).or(() -> unmarkedUtf16(start)), 0);
  }

  /** The same metadata, for text in the given encoding. */
  static Metadata label(Metadata text, Charset charset) {
    String type =
        text.contentType().orElse("text/plain").replaceAll("(?i)\\s*;\\s*charset=[^;]*", "");
    return text.withContentType(type + "; charset=" + charset.name().toLowerCase(Locale.ROOT));
  }

  /** The metadata of text that has been made UTF-8, with any other encoding struck from it. */
  static Metadata decoded(Metadata text) {
    boolean labelled = text.contentType().orElse("").toLowerCase(Locale.ROOT).contains("charset=");
    return (labelled ? label(text, UTF_8) : text).withoutLength();
  }

  /** UTF-16 or UTF-32, which the content type must name for a part that has no mark. */
  static Optional<Charset> named(Metadata text) {
    return text.contentType()
        .map(NAMED::matcher)
        .filter(Matcher::find)
        .map(found -> Charset.forName(found.group(1)));
  }

  /** The encoding, if ASCII takes more than a byte in it. */
  Optional<Charset> wide() {
    return unicode.filter(charset -> !charset.equals(UTF_8));
  }

  /** Throws if this is no text. */
  TextForm requireText() {
    if (format.isPresent()) {
      throw new StreamException(format.get().complaint());
    }
    return this;
  }

  /** A short line of ASCII, which can be the start of nothing else. */
  private static boolean isPlainLine(ByteBuffer bytes) {
    int length = bytes.limit();
    return length > 1
        && bytes.get(length - 1) == '\n'
        && bytes.get(0) > 0
        && Bytes.indexOf(bytes, 0, 0, length) == length;
  }

  private static TextForm of(ByteBuffer bytes, Optional<Charset> unicode, int mark) {
    ByteBuffer sample = bytes.slice(0, Math.min(Head.SAMPLE, bytes.limit()));
    ByteBuffer narrow =
        unicode
            .filter(charset -> !charset.equals(UTF_8))
            .map(charset -> UTF_8.encode(charset.decode(sample)))
            .orElse(sample);
    int length = narrow.limit();
    boolean returnsAlone =
        Bytes.indexOf(narrow, '\n', 0, length) == length
            && Bytes.indexOf(narrow, '\r', 0, length) < length - 1;
    return new TextForm(unicode, mark, returnsAlone ? '\r' : '\n', Optional.empty());
  }

  /** Text that starts in Latin letters has a zero in every other byte, and in no byte between. */
  private static Optional<Charset> unmarkedUtf16(String start) {
    if (start.length() < 4 || (start.charAt(0) != 0 && start.charAt(1) != 0)) {
      return Optional.empty();
    }
    var zeros = new int[2];
    for (int i = 0; i < start.length(); i++) {
      zeros[i % 2] += start.charAt(i) == 0 ? 1 : 0;
    }
    Charset charset = zeros[0] == 0 ? UTF_16LE : UTF_16BE;
    boolean alternate =
        Math.min(zeros[0], zeros[1]) == 0 && 4 * Math.max(zeros[0], zeros[1]) > start.length();
    boolean printable =
        new String(start.getBytes(ISO_8859_1), charset)
            .chars()
            .allMatch(c -> c >= ' ' || Character.isWhitespace(c));
    return alternate && printable ? Optional.of(charset) : Optional.empty();
  }
}

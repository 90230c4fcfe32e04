package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Origin;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.CharBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes out the letters that JSON and XML give as numbers, so that their words can be found. The
 * escapes of ASCII and of controls stay, so the document still means the same.
 */
final class Escapes {
  private static final Pattern JSON_NAME = Pattern.compile("(?is).*\\.(json|jsonl|ndjson)");
  private static final Pattern XML_NAME = Pattern.compile("(?is).*\\.xml");

  private static final Pattern JSON =
      Pattern.compile(
          "\\\\(?:u([dD][89abAB]\\p{XDigit}{2})\\\\u([dD][c-fC-F]\\p{XDigit}{2})|u(\\p{XDigit}{4})|\\\\)");
  private static final Pattern XML =
      Pattern.compile("&#(?:x(\\p{XDigit}{1,6})|(\\d{1,7}));|<!\\[CDATA\\[|]]>");

  /** No match is longer. */
  private static final int LONGEST = 12;

  private final Pattern escape;
  private boolean verbatim;

  private Escapes(Pattern escape) {
    this.escape = escape;
  }

  /** Takes text in UTF-8. That of a document with another kind of name stays as it is. */
  static ByteStream undo(ByteStream text) {
    String name = Origin.document(text.metadata());
    boolean json = JSON_NAME.matcher(name).matches();
    if (!json && !XML_NAME.matcher(name).matches()) {
      return text;
    }
    return ByteStreams.produce(
        text.metadata().withoutLength(),
        out ->
            new Escapes(json ? JSON : XML)
                .copy(
                    new InputStreamReader(ByteStreams.asInputStream(text), UTF_8),
                    new OutputStreamWriter(out, UTF_8)),
        text::cancel);
  }

  private void copy(Reader in, Writer out) throws IOException {
    var text = CharBuffer.allocate(8192);
    for (boolean more = true; more; ) {
      more = in.read(text) >= 0;
      text.flip();
      int safe = text.limit() - (more ? LONGEST : 0);
      int done = 0;
      for (Matcher found = escape.matcher(text); found.find() && found.start() < safe; ) {
        out.append(text, done, found.start()).append(meaning(found));
        done = found.end();
      }
      int rest = Math.max(done, safe);
      out.append(text, done, rest).flush();
      text.position(rest).compact();
    }
  }

  private String meaning(Matcher found) {
    String written = found.group();
    if (written.equals("<![CDATA[") || written.equals("]]>")) {
      verbatim = written.startsWith("<");
      return written;
    }
    int letter = verbatim ? 0 : written.startsWith("&") ? ofXml(found) : ofJson(found);
    return letter >= 0xA0 && isPrinted(letter) ? Character.toString(letter) : written;
  }

  private static int ofXml(Matcher found) {
    return found.group(1) != null ? hex(found, 1) : Integer.parseInt(found.group(2));
  }

  private static int ofJson(Matcher found) {
    if (found.group(1) != null) {
      return Character.toCodePoint((char) hex(found, 1), (char) hex(found, 2));
    }
    return found.group(3) != null ? hex(found, 3) : 0;
  }

  private static int hex(Matcher found, int group) {
    return Integer.parseInt(found.group(group), 16);
  }

  private static boolean isPrinted(int letter) {
    return switch (Character.getType(letter)) {
      case Character.UNASSIGNED,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> true;
    };
  }
}

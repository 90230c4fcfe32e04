package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.log.Warnings;
import dev.sluice.kit.stream.Head;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The older encoding that XML declares, or a mail for its text or for an attachment. */
final class Declared {
  private static final Pattern LABEL = Pattern.compile("(?i);\\s*charset=\"?([\\w-]+)");

  private static final Pattern PROLOG =
      Pattern.compile("\\A<\\?xml[^>]*\\sencoding\\s*=\\s*[\"']([\\w-]+)");

  private static final Warnings STRAYS = new Warnings(Declared.class, "mislabelled text");

  private Declared() {}

  /** Nothing for the default and for UTF-8, which are so often wrong that the bytes must decide. */
  static Optional<Charset> charset(String name) {
    try {
      Charset charset = Charset.forName(name);
      return switch (charset.name()) {
        case "US-ASCII", "UTF-8" -> Optional.empty();
        case "ISO-8859-1" -> Optional.of(Charset.forName("windows-1252"));
        case "GB2312" -> Optional.of(Charset.forName("GBK"));
        default -> Optional.of(charset);
      };
    } catch (IllegalArgumentException unknown) {
      return Optional.empty();
    }
  }

  /** The content type of an attachment, which keeps its bytes. */
  static String label(String type, String charset) {
    return charset(charset).map(known -> type + "; charset=" + known.name()).orElse(type);
  }

  /** The text in UTF-8, if its label says more than its bytes do and they do not belie it. */
  static ByteStream recode(Head text) {
    Optional<Charset> declared =
        LABEL
            .matcher(text.metadata().contentType().orElse(""))
            .results()
            .findFirst()
            .or(() -> prolog(text.bytes()))
            .flatMap(label -> charset(label.group(1)))
            .filter(charset -> !charset.name().matches("UTF-.*|windows-1252"));
    if (declared.isEmpty() || isUnicode(text.bytes())) {
      return text;
    }
    return ByteStreams.produce(
        text.metadata().withoutLength(),
        out -> {
          var writer = new OutputStreamWriter(out, UTF_8);
          var reader = new InputStreamReader(ByteStreams.asInputStream(text), declared.get());
          var piece = CharBuffer.allocate(8192);
          boolean told = false;
          while (reader.read(piece.clear()) >= 0) {
            piece.flip();
            told = told || tellOfStrays(piece, text.metadata(), declared.get());
            writer.append(piece);
          }
          writer.flush();
        },
        text::cancel);
  }

  /** Warns if some bytes of a decoded text were not of its encoding, and tells whether so. */
  static boolean tellOfStrays(CharSequence text, Metadata about, Charset declared) {
    boolean found = text.chars().anyMatch(character -> character == 0xFFFD);
    if (found) {
      STRAYS.log(
          "%s has bytes that are not %s, as it declares; they are read as U+FFFD"
              .formatted(Origin.path(about), declared));
    }
    return found;
  }

  private static Optional<MatchResult> prolog(ByteBuffer start) {
    return PROLOG
        .matcher(ISO_8859_1.decode(start.limit(Math.min(200, start.limit()))))
        .results()
        .findFirst();
  }

  private static boolean isUnicode(ByteBuffer start) {
    var characters = CharBuffer.allocate(start.remaining());
    return !UTF_8.newDecoder().decode(start, characters, false).isError()
        && characters.flip().chars().anyMatch(character -> character > 127);
  }
}

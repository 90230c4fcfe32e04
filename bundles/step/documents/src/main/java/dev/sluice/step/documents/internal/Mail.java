package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.codec.DecodeMonitor;
import org.apache.james.mime4j.codec.DecoderUtil;
import org.apache.james.mime4j.field.LenientFieldParser;
import org.apache.james.mime4j.message.DefaultBodyDescriptorBuilder;
import org.apache.james.mime4j.message.MaximalBodyDescriptor;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.Field;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.RecursionMode;
import org.apache.james.mime4j.util.MimeUtil;

/** Walks through the pieces of one mail, with Mime4j. A mail within it is one piece. */
final class Mail {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_HEADER_BYTES = 256 * 1024;
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final MimeConfig LIMITS =
      MimeConfig.custom()
          .setMaxLineLen(MAX_HEADER_BYTES)
          .setMaxHeaderLen(MAX_HEADER_BYTES)
          .setMaxHeaderCount(1000)
          .setMaxContentLen(-1)
          .setMalformedHeaderStartsBody(true)
          .build();

  /** The headers that a reader is shown, in this order. */
  private static final List<String> SHOWN = List.of("Subject", "From", "To", "Cc", "Bcc", "Date");

  /**
   * A body or an attachment, whose bytes can be read until the next is asked for.
   *
   * @param name that of an attachment, and else empty
   * @param choice the same number above 0 for bodies that are forms of one text
   * @param form which of those forms it belongs to
   */
  record Piece(String name, String type, String charset, int choice, int form, InputStream bytes) {}

  /** A multipart that is open, and how many parts of it have begun. */
  private static final class Multipart {
    final int choice;
    int parts;

    Multipart(int choice) {
      this.choice = choice;
    }
  }

  private final MimeTokenStream tokens =
      new MimeTokenStream(
          LIMITS,
          DecodeMonitor.SILENT,
          new DefaultBodyDescriptorBuilder(
              null, LenientFieldParser.getParser(), DecodeMonitor.SILENT));
  private final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Deque<Multipart> open = new ArrayDeque<>();
  private int choices;
  private int attachments;

  Mail(Payload bytes) throws IOException {
    tokens.setRecursionMode(RecursionMode.M_NO_RECURSE);
    tokens.parse(withoutMark(ByteStreams.asInputStream(bytes.open(Metadata.named("mail")))));
    for (EntityState state = step();
        state != EntityState.T_END_HEADER && state != EntityState.T_END_OF_STREAM;
        state = step()) {
      if (state == EntityState.T_FIELD) {
        Field field = tokens.getField();
        if (SHOWN.stream().anyMatch(field.getName()::equalsIgnoreCase)) {
          headers.putIfAbsent(field.getName(), valueOf(field));
        }
      }
    }
  }

  String subject() {
    return headers.getOrDefault("Subject", "");
  }

  /** A line for each header that a mail program shows. */
  String heading() {
    return SHOWN.stream()
        .filter(headers::containsKey)
        .map(name -> name + ": " + headers.get(name) + "\n")
        .collect(Collectors.joining());
  }

  Optional<Piece> next() throws IOException {
    while (tokens.getState() != EntityState.T_END_OF_STREAM) {
      switch (step()) {
        case T_START_MULTIPART -> {
          if (open.size() == MAX_DEPTH) {
            throw new StreamException("the mail nests more than " + MAX_DEPTH + " deep");
          }
          boolean isChoice = tokens.getBodyDescriptor().getSubType().equals("alternative");
          open.push(new Multipart(isChoice ? ++choices : 0));
        }
        case T_START_BODYPART -> open.element().parts++;
        case T_END_MULTIPART -> {
          if (open.pop().parts == 0) {
            throw new StreamException("the mail is damaged: it lacks the parts that it announces");
          }
        }
        case T_BODY -> {
          return Optional.of(piece((MaximalBodyDescriptor) tokens.getBodyDescriptor()));
        }
        default -> {}
      }
    }
    return Optional.empty();
  }

  BlockingParts.Cursor attachments(Entries entries) {
    return () -> {
      Optional<Piece> piece = next();
      while (piece.isPresent() && piece.get().name().isEmpty()) {
        piece = next();
      }
      return piece.map(
          file ->
              new BlockingParts.Part(
                  entries
                      .attach(file.name())
                      .withContentType(Declared.label(file.type(), file.charset())),
                  file.bytes()::transferTo));
    };
  }

  private Piece piece(MaximalBodyDescriptor body) {
    String type = body.getMimeType();
    String name =
        Optional.ofNullable(body.getContentDispositionFilename())
            .or(() -> Optional.ofNullable(body.getContentTypeParameters().get("name")))
            .map(Mail::decoded)
            .orElse("");
    boolean isText = type.equals("text/plain") || type.equals("text/html");
    if (name.isEmpty() && (!isText || "attachment".equals(body.getContentDispositionType()))) {
      String ending = body.getSubType().replace("rfc822", "eml").replace("plain", "txt");
      name = "attachment-" + ++attachments + "." + ending;
    }
    Multipart choice =
        open.stream().filter(each -> each.choice > 0).findFirst().orElse(new Multipart(0));
    return new Piece(
        name,
        type,
        String.valueOf(body.getCharset()),
        choice.choice,
        choice.parts,
        tokens.getDecodedInputStream());
  }

  private EntityState step() throws IOException {
    try {
      return tokens.next();
    } catch (MimeException e) {
      throw StreamException.in("not a readable mail", e);
    } catch (IllegalStateException e) {
      // Mime4j cannot take parts that begin with a line which it has tried as a header.
      throw new StreamException("the mail is damaged: a header runs into its parts", e);
    }
  }

  /** Many programs write a header in UTF-8 or a code page, without the encoding that is due. */
  private static String valueOf(Field field) {
    String line = Origin.decodeName(field.getRaw().toByteArray(), WESTERN);
    return decoded(MimeUtil.unfold(line.substring(line.indexOf(':') + 1))).strip();
  }

  private static String decoded(String words) {
    return DecoderUtil.decodeEncodedWords(words, DecodeMonitor.SILENT);
  }

  /** A mail that an editor has saved may have a byte order mark, and be in UTF-16. */
  private static InputStream withoutMark(InputStream saved) throws IOException {
    var in = new PushbackInputStream(saved, 3);
    byte[] start = in.readNBytes(3);
    String mark = HexFormat.of().formatHex(start);
    if (!mark.equals("efbbbf")) {
      in.unread(start);
    }
    return mark.startsWith("fffe") || mark.startsWith("feff")
        ? ReaderInputStream.builder()
            .setReader(new InputStreamReader(in, UTF_16))
            .setCharset(UTF_8)
            .get()
        : in;
  }
}

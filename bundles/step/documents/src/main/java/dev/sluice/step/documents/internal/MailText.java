package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.stream.Reading;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Writes what a reader sees of a mail: its heading, and then its text in one form.
 *
 * @param plain reads text of an unknown encoding
 */
record MailText(Transform plain, Transform html, OutputStream out, Reading.Findings findings) {
  private static final int MAX_BODY_BYTES = (int) BoundedParser.SCALE * (16 << 20);

  void writeMail(Payload bytes) throws IOException {
    var mail = new Mail(bytes);
    findings.title(mail.subject());
    write(mail, "/");
  }

  void writeMailbox(Payload bytes) throws IOException {
    var box = new Mailbox(bytes);
    int number = 0;
    for (Optional<Payload> mail = box.next(); mail.isPresent(); mail = box.next()) {
      print(number == 0 ? "" : "\n");
      write(new Mail(mail.get()), "/" + ++number + ".eml/");
    }
  }

  private void write(Mail mail, String place) throws IOException {
    print(mail.heading());
    var forms = new TreeMap<Integer, StringBuilder>();
    int choice = 0;
    for (Optional<Mail.Piece> next = mail.next(); next.isPresent(); next = mail.next()) {
      Mail.Piece piece = next.get();
      if (piece.name().isEmpty()) {
        if (piece.choice() != choice || choice == 0) {
          writeOneOf(forms);
        }
        choice = piece.choice();
        forms.computeIfAbsent(piece.form(), first -> new StringBuilder()).append(text(piece));
        if (forms.values().stream().mapToLong(StringBuilder::length).sum() > MAX_BODY_BYTES) {
          throw tooLong();
        }
      } else if (Attribute.UNPACKED.of(findings.metadata()).isEmpty()) {
        findings.omit("attachment", place + piece.name(), 1);
      }
    }
    writeOneOf(forms);
  }

  /** The first form is the plainest. It may only say that the text is in a later one. */
  private void writeOneOf(Map<Integer, StringBuilder> forms) throws IOException {
    print(
        forms.values().stream()
            .reduce((first, later) -> later.length() > 2 * first.length() ? later : first)
            .map(StringBuilder::toString)
            .orElse(""));
    forms.clear();
  }

  private String text(Mail.Piece body) throws IOException {
    byte[] bytes = body.bytes().readNBytes(MAX_BODY_BYTES + 1);
    if (bytes.length > MAX_BODY_BYTES) {
      throw tooLong();
    }
    Optional<Charset> declared = Declared.charset(body.charset());
    if (declared.isPresent()) {
      byte[] saved = bytes;
      // Mail that was saved again as UTF-8 still declares its old encoding.
      boolean isAscii = IntStream.range(0, bytes.length).allMatch(i -> saved[i] >= 0);
      String text =
          isAscii ? new String(bytes, declared.get()) : Origin.decodeName(bytes, declared.get());
      Declared.tellOfStrays(text, findings.metadata(), declared.get());
      bytes = text.getBytes(UTF_8);
    }
    Transform reader = body.type().equals("text/html") ? html : plain;
    ByteStream read = reader.apply(ByteStreams.of(Metadata.named("body"), bytes));
    String text = new String(ByteStreams.asInputStream(read).readAllBytes(), UTF_8);
    return text.isBlank() ? "" : "\n" + text.replace("\r\n", "\n").stripTrailing() + "\n";
  }

  private static StreamException tooLong() {
    return new StreamException(
        "the text of the mail is past the limit of " + (MAX_BODY_BYTES >> 20) + " MiB");
  }

  private void print(String text) throws IOException {
    out.write(text.getBytes(UTF_8));
  }
}

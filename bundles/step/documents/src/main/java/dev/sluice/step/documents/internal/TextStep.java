package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
import dev.sluice.kit.stream.Reading;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code text}: the words of a document in UTF-8, as PipeStream's ParsedData. */
@Component(service = Step.class, property = "sluice.uses=(sluice.reads=*)")
public final class TextStep extends SafeStep {
  private static final long PARSED_DATA = 2;
  private static final Pattern EXTENSION =
      Pattern.compile("(?i)\\.(pdf|docx|xlsx|pptx|od[tsp]|x?html?|eml|txt)$");

  private static final Pattern HEADING = Pattern.compile("\uFEFF?\\s*# +([^\\n]+)\\n");
  private static final Option<String> OCR =
      Option.flagOrText(
          "ocr",
          "read pictures and scanned pages with Tesseract, in English or in languages such as eng+deu");

  private final Spooler spooler;

  @Reference(policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable TextDecoder decoder;

  @Reference(
      target = "(sluice.reads=zip)",
      cardinality = OPTIONAL,
      policy = DYNAMIC,
      policyOption = GREEDY)
  volatile @Nullable Transform office;

  @Reference(
      target = "(sluice.reads=html)",
      cardinality = OPTIONAL,
      policy = DYNAMIC,
      policyOption = GREEDY)
  volatile @Nullable Transform html;

  @Activate
  public TextStep(@Reference Spooler spooler) {
    super(
        "text",
        "Extracts the text of a PDF, an office document, mail, HTML or plain text",
        "sluice pipe report.docx text report.txt",
        OCR);
    this.spooler = spooler;
  }

  @Override
  public Transform configure(Options options) {
    Optional<Tesseract> ocr =
        options
            .find(OCR)
            .map(languages -> languages.matches("(?i)true|yes|on") ? "eng" : languages)
            .filter(languages -> !languages.matches("(?i)false|no|off"))
            .map(Tesseract::knowing);
    return input -> TextStream.of(input, describe(input.metadata()), head -> read(head, ocr));
  }

  /** The name is due before the first byte, so it alone goes by what the stream claims to be. */
  private static Metadata describe(Metadata document) {
    Metadata parsed = Attribute.LAYER.set(ofDocument(document), PARSED_DATA);
    String type = document.contentType().orElse("").replaceFirst("\\s*;.*", "");
    return type.startsWith("text/") && !DocumentType.isCalledHtml(document)
        ? parsed.withContentType(type + "; charset=utf-8")
        : parsed
            .withName(EXTENSION.matcher(document.name()).replaceFirst("") + ".txt")
            .withContentType("text/plain; charset=utf-8");
  }

  private ByteStream read(Head document, Optional<Tesseract> ocr) {
    DocumentType type = DocumentType.of(document);
    return switch (type) {
      case PDF ->
          Reading.of(document, (out, found) -> PdfText.write(collect(document), ocr, out, found));
      case ZIP -> optional(office, type).apply(document);
      case HTML -> optional(html, type).apply(document);
      case MAIL, MAILBOX ->
          Reading.of(document, (out, found) -> readMail(document, type, out, found));
      case PLAIN -> titled(document);
      // The decoder names the format, and the step that undoes it.
      case COMPRESSED -> decode(document, decoder);
      case PNG, JPEG, GIF, TIFF, BMP, WEBP -> readPicture(document, type, ocr);
      case TAR -> throw new StreamException("it is a tar archive; put split:tar before text");
      default ->
          throw new StreamException("it is " + type.description() + ", which text cannot read");
    };
  }

  private void readMail(
      ByteStream mail, DocumentType type, OutputStream out, Reading.Findings found)
      throws IOException {
    var text =
        new MailText(
            body -> decode(body, decoder),
            body -> optional(html, DocumentType.HTML).apply(body),
            out,
            found);
    try (Payload bytes = collect(mail)) {
      if (type == DocumentType.MAIL) {
        text.writeMail(bytes);
      } else {
        text.writeMailbox(bytes);
      }
    }
  }

  private static ByteStream readPicture(Head picture, DocumentType type, Optional<Tesseract> ocr) {
    if (ocr.isEmpty()) {
      throw new StreamException("it is " + type.description() + ", which only text,ocr reads");
    }
    return Reading.of(
        picture,
        (out, found) -> {
          InputStream in = ByteStreams.asInputStream(picture);
          String text = ocr.get().read(in, found.aborted());
          in.transferTo(OutputStream.nullOutputStream());
          if (text.isEmpty()) {
            found.omit("picture", " (ocr found no words)", 1);
          }
          out.write(text.getBytes(UTF_8));
        });
  }

  /** The title of Markdown is the heading that it starts with. */
  private ByteStream titled(Head text) {
    var found = new Reading.Findings(text.metadata());
    if (Origin.document(text.metadata()).matches("(?is).*\\.(md|markdown)")) {
      ByteBuffer start = text.bytes();
      Matcher heading = HEADING.matcher(UTF_8.decode(start.limit(Math.min(1024, start.limit()))));
      found.title(
          heading.lookingAt() && heading.group(1).indexOf(0xFFFD) < 0 ? heading.group(1) : null);
    }
    return Escapes.undo(decode(Declared.recode(text), decoder))
        .relabel(found.metadata().withoutLength());
  }

  private Payload collect(ByteStream document) {
    return Async.await(spooler.collect(document));
  }

  private static Transform optional(@Nullable Transform reader, DocumentType type) {
    if (reader == null) {
      throw new StreamException(
          "it is " + type.description() + ", and the bundle sluice-step-office is not installed");
    }
    return reader;
  }

  /** Text in any encoding as UTF-8. */
  static ByteStream decode(ByteStream text, @Nullable TextDecoder decoder) {
    if (decoder == null) {
      throw new StreamException("no text decoder is installed");
    }
    return decoder.decode(text);
  }

  /** Notes the stream's name as its document, unless it is already part of one. */
  static Metadata ofDocument(Metadata metadata) {
    return Attribute.DOCUMENT.set(metadata.withoutLength(), Origin.document(metadata));
  }
}

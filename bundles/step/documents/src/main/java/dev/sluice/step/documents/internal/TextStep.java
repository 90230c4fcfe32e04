package dev.sluice.step.documents.internal;

import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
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
      Pattern.compile("(?i)\\.(pdf|docx|xlsx|pptx|od[tsp]|x?html?|txt)$");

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
        "Extracts the text of a PDF, an office document, HTML or plain text",
        "sluice pipe report.docx text report.txt");
    this.spooler = spooler;
  }

  @Override
  public Transform configure(Options options) {
    return input -> new TextStream(input, describe(input.metadata()), this::read);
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

  private ByteStream read(Head document) {
    DocumentType type = DocumentType.of(document);
    return switch (type) {
      case PDF ->
          ByteStreams.produce(
              document.metadata().withoutLength(),
              out -> PdfText.write(document, spooler, out),
              document::cancel);
      case ZIP -> optional(office, type).apply(document);
      case HTML -> optional(html, type).apply(document);
      case PLAIN -> decode(document, decoder);
      case TAR -> throw new StreamException("it is a tar archive; put split:tar before text");
      default ->
          throw new StreamException("it is " + type.description() + ", which text cannot read");
    };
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

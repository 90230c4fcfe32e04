package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.List;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code text}: the words of a PDF, as PipeStream's ParsedData. Text passes through. */
@Component(service = Step.class)
public final class TextStep extends DocumentStep {
  private static final String PARSED_DATA = "2";

  private final Spooler spooler;

  @Activate
  public TextStep(@Reference Spooler spooler) {
    super("text", "Extracts the text of a PDF", List.of());
    this.spooler = spooler;
  }

  @Override
  public Transform configure(Options options) {
    return input -> {
      Metadata parsed = ofDocument(input.metadata()).withAttribute(LAYER, PARSED_DATA);
      if (parsed.contentType().orElse("").startsWith("text/")) {
        return input.relabel(parsed);
      }
      String name = parsed.name().replaceFirst("(?i)\\.pdf$", "") + ".txt";
      return ByteStreams.produce(
          parsed.withName(name).withContentType("text/plain; charset=utf-8"),
          out -> extract(input, out),
          input::cancel);
    };
  }

  private void extract(ByteStream input, OutputStream out) throws IOException {
    try (PDDocument document = Pdfs.open(input, spooler)) {
      var stripper = new PDFTextStripper();
      stripper.setLineSeparator("\n");
      stripper.setPageEnd("\n");
      var text = new OutputStreamWriter(out, UTF_8);
      stripper.writeText(document, text);
      text.flush();
    }
  }
}

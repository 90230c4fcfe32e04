package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.pdfbox.cos.COSDictionary;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.pdfwriter.compress.CompressParameters;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code split:pages}: each page of a PDF as a PDF of its own. */
@Component(service = Step.class)
public final class SplitPagesStep extends DocumentStep {
  private final Spooler spooler;

  @Activate
  public SplitPagesStep(@Reference Spooler spooler) {
    super("split:pages", "Gives each page of a PDF", List.of());
    this.spooler = spooler;
  }

  @Override
  public Split configure(Options options) {
    return input ->
        new BlockingParts(
            input, () -> new Walk(Pdfs.open(input, spooler), ofDocument(input.metadata())));
  }

  private static final class Walk implements BlockingParts.Cursor {
    private final PDDocument document;
    private final Iterator<PDPage> pages;
    private final Metadata metadata;
    private int number;

    Walk(PDDocument document, Metadata metadata) {
      this.document = document;
      this.pages = document.getPages().iterator();
      this.metadata = metadata.withContentType(Pdfs.CONTENT_TYPE);
    }

    @Override
    public Optional<BlockingParts.Part> next() {
      if (!pages.hasNext()) {
        return Optional.empty();
      }
      PDPage page = pages.next();
      return Optional.of(
          new BlockingParts.Part(
              metadata.withAttribute(PAGE, Integer.toString(++number)), out -> save(page, out)));
    }

    /** Takes only what draws the page, since links and structure would drag the others along. */
    private static void save(PDPage page, OutputStream out) throws IOException {
      var alone = new PDPage(page.getMediaBox());
      alone.setCropBox(page.getCropBox());
      alone.setRotation(page.getRotation());
      alone.setResources(page.getResources());
      COSDictionary original = page.getCOSObject();
      for (COSName key : List.of(COSName.CONTENTS, COSName.GROUP, COSName.USER_UNIT)) {
        alone.getCOSObject().setItem(key, original.getItem(key));
      }
      try (var single = new PDDocument()) {
        single.addPage(alone);
        single.save(
            org.apache.commons.io.output.CloseShieldOutputStream.wrap(out),
            CompressParameters.NO_COMPRESSION);
      }
    }

    @Override
    public void close() throws IOException {
      document.close();
    }
  }
}

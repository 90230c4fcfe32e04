package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Reading;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.pdfbox.cos.COSArray;
import org.apache.pdfbox.cos.COSDictionary;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.pdfwriter.compress.CompressParameters;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code split:pages}: each page of a PDF as a PDF of its own. All else passes as one part. */
@Component(service = Step.class)
public final class SplitPagesStep extends SafeStep {
  private final Spooler spooler;

  @Activate
  public SplitPagesStep(@Reference Spooler spooler) {
    super(
        "split:pages",
        "Gives each page of a PDF, and passes anything else on",
        "sluice pipe book.pdf split:pages pages/");
    this.spooler = spooler;
  }

  @Override
  public Split configure(Options options) {
    return input ->
        new PartsOrWhole(
            input,
            head -> DocumentType.of(head) == DocumentType.PDF,
            this::pages,
            SplitPagesStep::passed);
  }

  /** A file that split:all has named keeps that name. Any other is numbered, as a part is. */
  private static Metadata passed(Metadata whole) {
    Metadata document = Attribute.DOCUMENT.set(whole, Origin.document(whole));
    return Attribute.UNPACKED.of(whole).isPresent()
        ? Attribute.UNCUT.set(document, true)
        : document;
  }

  private Parts pages(ByteStream pdf) {
    return new BlockingParts(
        pdf,
        () ->
            new Walk(
                Pdfs.open(Async.await(spooler.collect(pdf)), BoundedParser.Purpose.COPY),
                TextStep.ofDocument(pdf.metadata())));
  }

  private static final class Walk implements BlockingParts.Cursor {
    private final Pdfs.Opened pdf;
    private final FormValues form;
    private final Iterator<PDPage> pages;
    private final Metadata metadata;
    private final Reading.Findings findings;
    private int number;

    Walk(Pdfs.Opened pdf, Metadata metadata) throws IOException {
      this.pdf = pdf;
      this.findings = new Reading.Findings(metadata);
      try {
        findings.title(pdf.title());
        PdfAttachments.omit(pdf.document(), findings);
        this.form = new FormValues(pdf.document());
        this.pages = pdf.document().getPages().iterator();
      } catch (RuntimeException e) {
        pdf.close();
        throw e;
      }
      this.metadata = findings.metadata().withContentType(Pdfs.CONTENT_TYPE);
    }

    @Override
    public Optional<BlockingParts.Part> next() {
      pdf.parser().check();
      if (!pages.hasNext()) {
        return Optional.empty();
      }
      PDPage page = pages.next();
      List<COSDictionary> filledIn = form.detach(page);
      return Optional.of(
          new BlockingParts.Part(
              Attribute.PAGE.set(metadata, (long) ++number), out -> save(page, filledIn, out)));
    }

    @Override
    public List<Omission> omissions() {
      return findings.omissions();
    }

    /** Takes only what shows on the page, since links and structure would drag the others along. */
    private static void save(PDPage page, List<COSDictionary> filledIn, OutputStream out)
        throws IOException {
      PageDamage.requireContent(page);
      var alone = new PDPage(page.getMediaBox());
      alone.setCropBox(page.getCropBox());
      alone.setRotation(page.getRotation());
      alone.setResources(page.getResources());
      COSDictionary original = page.getCOSObject();
      for (COSName key : List.of(COSName.CONTENTS, COSName.GROUP, COSName.USER_UNIT)) {
        alone.getCOSObject().setItem(key, original.getItem(key));
      }
      if (!filledIn.isEmpty()) {
        var annotations = new COSArray();
        filledIn.forEach(annotations::add);
        alone.getCOSObject().setItem(COSName.ANNOTS, annotations);
      }
      try (var single = new PDDocument()) {
        single.addPage(alone);
        single.save(CloseShieldOutputStream.wrap(out), CompressParameters.NO_COMPRESSION);
      }
    }

    @Override
    public void close() throws IOException {
      pdf.close();
    }
  }
}

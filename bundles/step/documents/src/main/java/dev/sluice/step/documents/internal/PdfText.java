package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.text.PDFTextStripper;
import org.apache.pdfbox.text.TextPosition;
import org.apache.pdfbox.util.Matrix;

/** Writes the text of a PDF page by page, each followed by what was filled in on it. */
final class PdfText extends PDFTextStripper {
  private static final long PAGE_CHARACTERS = BoundedParser.SCALE * 100_000;
  private static final int MAX_SAVED_STATES = 10_000;

  /** The lines of a scanned page are often this many degrees askew. */
  private static final int LEVEL = 3;

  private final Pdfs.Opened pdf;
  private final FormValues form;
  private final OutputStream out;
  private final StringWriter drawn = new StringWriter();
  private long characters;

  private PdfText(Pdfs.Opened pdf, OutputStream out) {
    this.pdf = pdf;
    this.form = new FormValues(pdf.document());
    this.out = out;
    setLineSeparator("\n");
    setPageEnd("\n");
  }

  /** Blocks until it is all written. */
  static void write(ByteStream input, Spooler spooler, OutputStream out) throws IOException {
    try (Pdfs.Opened pdf = Pdfs.open(input, spooler, BoundedParser.Purpose.READ)) {
      pdf.document().getPages().forEach(PageDamage::requireContent);
      var text = new PdfText(pdf, out);
      text.writeText(pdf.document(), text.drawn);
      pdf.parser().check();
    }
  }

  @Override
  public void processPage(PDPage page) throws IOException {
    pdf.parser().check(page);
    pdf.parser().check();

    PageDamage.requireInflating(page);
    characters = 0;
    // Each character is turned upright by itself, whichever way the page is shown.
    page.setRotation(0);
    if (page.hasContents()) {
      super.processPage(page);
    }
    out.write(Hyphens.rejoin(drawn.toString()).getBytes(UTF_8));
    drawn.getBuffer().setLength(0);
    for (String value : form.on(page)) {
      out.write((value + "\n").getBytes(UTF_8));
    }
  }

  @Override
  protected void processTextPosition(TextPosition text) {
    if (++characters > PAGE_CHARACTERS) {
      throw new StreamException(
          "a page of the PDF is past the limit of " + PAGE_CHARACTERS + " characters");
    }
    super.processTextPosition(upright(text));
  }

  @Override
  public void saveGraphicsState() {
    if (getGraphicsStackSize() > MAX_SAVED_STATES) {
      throw new StreamException("a page of the PDF nests deeper than " + MAX_SAVED_STATES);
    }
    super.saveGraphicsState();
  }

  /** PDFBox finds words and lines only in text that runs from left to right. */
  private static TextPosition upright(TextPosition text) {
    Matrix at = text.getTextMatrix();
    long degrees = Math.round(Math.toDegrees(Math.atan2(at.getShearY(), at.getScaleX())));
    if (Math.abs(degrees) <= LEVEL) {
      return text;
    }
    Matrix turn = Matrix.getRotateInstance(Math.toRadians((double) -degrees), 0, 0);
    Matrix start = at.multiply(turn);
    Matrix end = Matrix.getTranslateInstance(text.getEndX(), text.getEndY()).multiply(turn);
    return new TextPosition(
        0,
        text.getPageWidth(),
        text.getPageHeight(),
        start,
        end.getTranslateX(),
        end.getTranslateY(),
        text.getHeight(),
        end.getTranslateX() - start.getTranslateX(),
        Math.abs(text.getWidthOfSpace()),
        text.getUnicode(),
        text.getCharacterCodes(),
        text.getFont(),
        text.getFontSize(),
        Math.abs((int) text.getFontSizeInPt()));
  }
}

package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.stream.Reading;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.pdfbox.contentstream.operator.Operator;
import org.apache.pdfbox.cos.COSBase;
import org.apache.pdfbox.cos.COSDictionary;
import org.apache.pdfbox.cos.COSName;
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

  /** The operators that show a picture, or a shape such as the outline of a letter. */
  private static final Set<String> PAINTING =
      Set.of("Do", "BI", "f", "F", "f*", "B", "B*", "b", "b*");

  private final Pdfs.Opened pdf;
  private final FormValues form;
  private final OutputStream out;
  private final StringWriter drawn = new StringWriter();
  private final Optional<Tesseract> ocr;
  private final Reading.Findings findings;
  private final List<TextPosition> line = new ArrayList<>();
  private int lineStart;
  private long characters;
  private boolean paints;
  private boolean lacksPicture;

  private PdfText(
      Pdfs.Opened pdf, Optional<Tesseract> ocr, OutputStream out, Reading.Findings findings) {
    this.pdf = pdf;
    this.form = new FormValues(pdf.document());
    this.ocr = ocr;
    this.out = out;
    this.findings = findings;
    setLineSeparator("\n");
    setPageEnd("\n");
  }

  /** Blocks until it is all written, and closes the payload. */
  static void write(
      Payload bytes, Optional<Tesseract> ocr, OutputStream out, Reading.Findings findings)
      throws IOException {
    var purpose = ocr.isPresent() ? BoundedParser.Purpose.DRAW : BoundedParser.Purpose.READ;
    try (Pdfs.Opened pdf = Pdfs.open(bytes, purpose)) {
      pdf.document().getPages().forEach(PageDamage::requireContent);
      findings.title(pdf.title());
      PdfAttachments.omit(pdf.document(), findings);
      var text = new PdfText(pdf, ocr, out, findings);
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
    paints = false;
    lacksPicture = false;
    int rotation = page.getRotation();
    // Each character is turned upright by itself, whichever way the page is shown.
    page.setRotation(0);
    if (page.hasContents()) {
      super.processPage(page);
    }
    page.setRotation(rotation);
    String text = drawn.toString();
    drawn.getBuffer().setLength(0);
    out.write(Hyphens.rejoin(text.isBlank() && paints ? scanned() : text).getBytes(UTF_8));
    for (String value : form.on(page)) {
      out.write((value + "\n").getBytes(UTF_8));
    }
  }

  /** What can be read on a page that shows something, and has no text. */
  private String scanned() throws IOException {
    long page = Attribute.PAGE.of(findings.metadata()).orElse((long) getCurrentPageNo());
    if (ocr.isEmpty() || lacksPicture) {
      String why = ocr.isEmpty() ? "text,ocr reads it" : "it is too large, JBIG2 or JPEG 2000";
      findings.omit("textless page", " page " + page + " (" + why + ")", 1);
      return "\n";
    }
    String text =
        ocr.get().read(PagePicture.of(pdf.document(), getCurrentPageNo() - 1), findings.aborted());
    if (text.isEmpty()) {
      findings.omit("textless page", " page " + page + " (ocr found no words)", 1);
    }
    return text;
  }

  @Override
  protected void processOperator(Operator operator, List<COSBase> operands) throws IOException {
    paints |= PAINTING.contains(operator.getName());
    if (ocr.isPresent()
        && operator.getName().equals("Do")
        && !operands.isEmpty()
        && operands.get(0) instanceof COSName name) {
      COSDictionary all = getResources().getCOSObject().getCOSDictionary(COSName.XOBJECT);
      lacksPicture |= all != null && pdf.parser().isEmptied(all.getDictionaryObject(name));
    }
    super.processOperator(operator, operands);
  }

  @Override
  protected void writeString(String text, List<TextPosition> glyphs) throws IOException {
    lineStart = line.isEmpty() ? drawn.getBuffer().length() : lineStart;
    line.addAll(glyphs);
    super.writeString(text, glyphs);
  }

  @Override
  protected void writeLineSeparator() throws IOException {
    endLine();
    super.writeLineSeparator();
  }

  @Override
  protected void endArticle() throws IOException {
    endLine();
    super.endArticle();
  }

  private void endLine() {
    StringBuffer text = drawn.getBuffer();
    if (!line.isEmpty() && RightToLeft.occursIn(text.substring(lineStart))) {
      text.replace(lineStart, text.length(), RightToLeft.read(line));
    }
    line.clear();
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

package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.rendering.ImageType;
import org.apache.pdfbox.rendering.PDFRenderer;

/** Draws a page of a PDF in shades of grey, for Tesseract. */
final class PagePicture {
  private static final double DOTS_PER_POINT = 300 / 72.0;
  private static final double MAX_PIXELS = BoundedParser.SCALE * 10_000_000.0;

  private PagePicture() {}

  /** In the format PGM, which needs no encoder. Pages count from 0. */
  static InputStream of(PDDocument document, int page) throws IOException {
    PDRectangle box = document.getPage(page).getCropBox();
    double area = Math.max(1, box.getWidth()) * (double) Math.max(1, box.getHeight());
    var renderer = new PDFRenderer(document);
    renderer.setSubsamplingAllowed(true);
    float scale = (float) Math.min(DOTS_PER_POINT, Math.sqrt(MAX_PIXELS / area));
    BufferedImage image = renderer.renderImage(page, scale, ImageType.GRAY);
    String header = "P5\n" + image.getWidth() + " " + image.getHeight() + "\n255\n";
    return new SequenceInputStream(
        new ByteArrayInputStream(header.getBytes(UTF_8)),
        new ByteArrayInputStream(((DataBufferByte) image.getRaster().getDataBuffer()).getData()));
  }
}

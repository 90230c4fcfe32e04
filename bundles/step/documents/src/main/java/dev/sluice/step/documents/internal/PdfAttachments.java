package dev.sluice.step.documents.internal;

import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Verdict;
import dev.sluice.kit.stream.Reading;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.pdfbox.cos.COSArray;
import org.apache.pdfbox.cos.COSDictionary;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.cos.COSStream;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.common.filespecification.PDComplexFileSpecification;

/** The files that are attached to a PDF, or to one of its pages. */
final class PdfAttachments implements BlockingParts.Cursor {
  private final Pdfs.Opened pdf;
  private final Iterator<COSDictionary> files;
  private final Entries entries;

  private PdfAttachments(Pdfs.Opened pdf, List<COSDictionary> files, Entries entries) {
    this.pdf = pdf;
    this.files = files.iterator();
    this.entries = entries;
  }

  /** Nothing for a PDF that cannot be read, which is for the steps that need to read it to say. */
  static Optional<BlockingParts.Cursor> walk(Payload bytes, Entries entries) {
    try {
      Pdfs.Opened pdf = Pdfs.open(bytes, BoundedParser.Purpose.COPY);
      return Optional.of(new PdfAttachments(pdf, find(pdf.document()), entries));
    } catch (RuntimeException e) {
      if (Verdict.of(e) != Verdict.FAULT) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** Names them as left out, unless they have become streams of their own. */
  static void omit(PDDocument document, Reading.Findings findings) {
    if (Attribute.UNPACKED.of(findings.metadata()).isEmpty()) {
      find(document).forEach(file -> findings.omit("attachment", "/" + nameOf(file), 1));
    }
  }

  @Override
  public Optional<BlockingParts.Part> next() {
    if (!files.hasNext()) {
      return Optional.empty();
    }
    COSDictionary file = files.next();
    return Optional.of(
        new BlockingParts.Part(entries.attach(nameOf(file)), out -> copy(file, out)));
  }

  @Override
  public void close() throws IOException {
    pdf.close();
  }

  private void copy(COSDictionary file, OutputStream out) throws IOException {
    COSStream content =
        file.getCOSDictionary(COSName.EF).keySet().stream()
            .map(file.getCOSDictionary(COSName.EF)::getCOSStream)
            .filter(Objects::nonNull)
            .findFirst()
            .orElseThrow(() -> new StreamException("the PDF is damaged: it lacks this attachment"));
    pdf.parser().inflate(content, out);
  }

  /** Reads no attachment's content. The tree of names may have a loop. */
  private static List<COSDictionary> find(PDDocument document) {
    var found = new LinkedHashSet<COSDictionary>();
    var seen = new HashSet<COSDictionary>();
    var nodes = new ArrayDeque<COSDictionary>();
    Optional.ofNullable(
            document.getDocumentCatalog().getCOSObject().getCOSDictionary(COSName.NAMES))
        .map(names -> names.getCOSDictionary(COSName.EMBEDDED_FILES))
        .ifPresent(nodes::add);
    for (COSDictionary node = nodes.poll(); node != null; node = nodes.poll()) {
      if (seen.add(node)) {
        found.addAll(within(node, COSName.NAMES));
        nodes.addAll(within(node, COSName.KIDS));
      }
    }
    for (PDPage page : document.getPages()) {
      for (COSDictionary annotation : within(page.getCOSObject(), COSName.ANNOTS)) {
        Optional.ofNullable(annotation.getCOSDictionary(COSName.FS)).ifPresent(found::add);
      }
    }
    return found.stream().filter(file -> file.getCOSDictionary(COSName.EF) != null).toList();
  }

  private static List<COSDictionary> within(COSDictionary owner, COSName key) {
    COSArray all = Objects.requireNonNullElseGet(owner.getCOSArray(key), COSArray::new);
    return IntStream.range(0, all.size())
        .mapToObj(all::getObject)
        .filter(COSDictionary.class::isInstance)
        .map(COSDictionary.class::cast)
        .toList();
  }

  private static String nameOf(COSDictionary file) {
    return Objects.requireNonNullElse(new PDComplexFileSpecification(file).getFilename(), "");
  }
}

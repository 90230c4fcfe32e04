package dev.sluice.step.documents.internal;

import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.io.output.ThresholdingOutputStream;
import org.apache.pdfbox.cos.COSArray;
import org.apache.pdfbox.cos.COSBase;
import org.apache.pdfbox.cos.COSDictionary;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.cos.COSObject;
import org.apache.pdfbox.cos.COSStream;
import org.apache.pdfbox.filter.FilterFactory;
import org.apache.pdfbox.io.RandomAccessRead;
import org.apache.pdfbox.pdfparser.PDFParser;
import org.apache.pdfbox.pdmodel.PDPage;
import org.jspecify.annotations.Nullable;

/**
 * PDFBox inflates a stream in memory, whatever its size. This parser first measures each one as it
 * is fetched, and refuses the document at the first that is too large.
 */
final class BoundedParser extends PDFParser {
  /** The limits grow with the heap, from 256 MiB up to 2 GiB. */
  static final long SCALE = Math.max(1, Math.min(Runtime.getRuntime().maxMemory() >> 28, 8));

  private static final int STREAM_BYTES = (int) SCALE * (32 << 20);
  private static final long MAX_PIXELS = SCALE * 40_000_000;
  private static final int RATIO = 100;
  private static final Set<COSName> PICTURE_FILTERS =
      Set.of(
          COSName.DCT_DECODE,
          COSName.DCT_DECODE_ABBREVIATION,
          COSName.CCITTFAX_DECODE,
          COSName.CCITTFAX_DECODE_ABBREVIATION,
          COSName.JBIG2_DECODE,
          COSName.JPX_DECODE);

  /** What the document is opened for. */
  enum Purpose {
    /** Streams are copied as they are. Only those that hold the file's structure are inflated. */
    COPY,
    /** Any stream may be inflated but pictures, which come empty. */
    READ,
    /** Pictures are there too, unless they are too large or PDFBox has no decoder for them. */
    DRAW
  }

  private final Purpose purpose;
  private final long wholeLimit;
  private final IdentityHashMap<COSBase, Long> sizes = new IdentityHashMap<>();
  private final Set<COSBase> emptied = Collections.newSetFromMap(new IdentityHashMap<>());
  private long whole;
  private @Nullable StreamException refusal;

  BoundedParser(RandomAccessRead pdf, Purpose purpose) throws IOException {
    super(pdf);
    this.purpose = purpose;
    this.wholeLimit = Math.max(2L * STREAM_BYTES, RATIO * pdf.length());
  }

  /** Throws if a limit has been passed, which PDFBox may have taken for a flaw to work around. */
  void check() {
    if (refusal != null) {
      throw refusal;
    }
  }

  /** The streams of a page are in memory together. */
  void check(PDPage page) {
    long[] sum = {0};
    page.getContentStreams()
        .forEachRemaining(stream -> sum[0] += sizes.getOrDefault(stream.getCOSObject(), 0L));
    if (sum[0] > STREAM_BYTES) {
      throw refuse("a page of the PDF", STREAM_BYTES);
    }
  }

  /** Where PDFBox has had to search the file for its objects, it drops the pages that it lacks. */
  @Override
  protected void checkPages(COSDictionary root) throws IOException {
    COSDictionary pages = Objects.requireNonNullElse(root.getCOSDictionary(COSName.PAGES), root);
    int listed = pages.getInt(COSName.COUNT);
    super.checkPages(root);
    if (pages.getInt(COSName.COUNT) < listed) {
      throw new StreamException(
          "the PDF is damaged or cut off: it has %d of its %d pages"
              .formatted(pages.getInt(COSName.COUNT), listed));
    }
  }

  /** A cross-reference stream is never encrypted, and is read without being dereferenced. */
  @Override
  protected COSStream parseCOSStream(COSDictionary dictionary) throws IOException {
    COSStream stream = super.parseCOSStream(dictionary);
    if (stream.containsKey(COSName.W)) {
      measure(stream);
    }
    return stream;
  }

  @Override
  public @Nullable COSBase dereferenceCOSObject(COSObject reference) throws IOException {
    COSBase object = super.dereferenceCOSObject(reference);
    if (object instanceof COSStream stream) {
      if (purpose != Purpose.COPY && isPicture(stream)) {
        if (purpose == Purpose.DRAW && canDraw(stream)) {
          return stream;
        }
        var empty = new COSStream();
        empty.setItem(COSName.SUBTYPE, COSName.IMAGE);
        empty.createRawOutputStream().close();
        emptied.add(empty);
        return empty;
      }
      if (purpose != Purpose.COPY || stream.containsKey(COSName.FIRST)) {
        measure(stream);
      }
    }
    return object;
  }

  /** Whether this stands for a picture that was left out. */
  boolean isEmptied(COSBase picture) {
    return emptied.contains(picture);
  }

  private boolean canDraw(COSStream picture) {
    List<COSName> filters = filters(picture);
    if (filters.contains(COSName.JBIG2_DECODE)
        || filters.contains(COSName.JPX_DECODE)
        || (long) picture.getInt(COSName.WIDTH) * picture.getInt(COSName.HEIGHT) > MAX_PIXELS) {
      return false;
    }
    try {
      int inflating =
          (int) filters.stream().takeWhile(one -> !PICTURE_FILTERS.contains(one)).count();
      decode(picture, inflating, bounded(OutputStream.nullOutputStream()));
      return true;
    } catch (IOException | StreamException unusable) {
      return false;
    }
  }

  private static boolean isPicture(COSStream stream) {
    return COSName.IMAGE.equals(stream.getCOSName(COSName.SUBTYPE))
        || filters(stream).stream().anyMatch(PICTURE_FILTERS::contains);
  }

  /** Writes a stream's content as it inflates, whatever its size. */
  void inflate(COSStream stream, OutputStream out) throws IOException {
    decode(stream, filters(stream).size(), out);
  }

  private void measure(COSStream stream) {
    check();
    ThresholdingOutputStream counted = bounded(OutputStream.nullOutputStream());
    try {
      if (!filters(stream).isEmpty()) {
        inflate(stream, counted);
      }
    } catch (TooLargeException e) {
      throw refuse("a part of the PDF", STREAM_BYTES);
    } catch (IOException damaged) {
      // PDFBox will stop at the same place, and knows whether the document can do without.
    }
    long size = Math.max(stream.getLength(), counted.getByteCount());
    sizes.put(stream, size);
    whole += size;
    if (whole > wholeLimit) {
      throw refuse("the PDF", wholeLimit);
    }
  }

  /** Undoes the first {@code count} filters of a stream. */
  private static void decode(COSStream stream, int count, OutputStream out) throws IOException {
    List<COSName> filters = filters(stream);
    try (InputStream raw = stream.createRawInputStream()) {
      InputStream in = raw;
      for (int i = 0; i < count; i++) {
        var between = new ByteArrayOutputStream();
        FilterFactory.INSTANCE
            .getFilter(filters.get(i))
            .decode(in, i + 1 < count ? bounded(between) : out, stream, i);
        in = new ByteArrayInputStream(between.toByteArray());
      }
      in.transferTo(out);
    }
  }

  private static ThresholdingOutputStream bounded(OutputStream target) {
    return new ThresholdingOutputStream(
        STREAM_BYTES,
        full -> {
          throw new TooLargeException();
        },
        unused -> target);
  }

  private static final class TooLargeException extends StreamException {
    TooLargeException() {
      super("a part of the PDF inflates past the limit of " + (STREAM_BYTES >> 20) + " MiB");
    }
  }

  private static List<COSName> filters(COSStream stream) {
    COSBase filters = stream.getFilters();
    if (filters instanceof COSArray many) {
      return many.toList().stream()
          .filter(COSName.class::isInstance)
          .map(COSName.class::cast)
          .toList();
    }
    return filters instanceof COSName one ? List.of(one) : List.of();
  }

  private StreamException refuse(String what, long limit) {
    refusal =
        new StreamException("%s inflates past the limit of %d MiB".formatted(what, limit >> 20));
    return refusal;
  }
}

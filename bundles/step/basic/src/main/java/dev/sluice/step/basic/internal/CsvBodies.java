package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.log.Warnings;
import dev.sluice.kit.stream.Head;
import dev.sluice.step.basic.internal.CsvDialect.Row;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * CSV parts as they stand in one file: in UTF-8, each on a new line, and only the first with its
 * header. A first record that is not that header is never dropped, but fails the join.
 */
final class CsvBodies implements Parts {
  private static final Warnings TITLES = new Warnings(CsvBodies.class, "title rows");
  private static final CsvLayout.Given UNTOLD =
      new CsvLayout.Given(Optional.empty(), true, true, Optional.empty());
  private static final byte[] MARK = "\uFEFF".getBytes(UTF_8);

  private final Metadata whole;
  private final Parts parts;
  private final Optional<Boolean> headed;
  private @Nullable Header header;
  private long number;
  private boolean begun;
  private boolean midLine;

  /** The first part's header, read and as it was written. */
  private record Header(CsvDialect dialect, Row row, ByteBuffer bytes) {
    Header writtenAs(ByteBuffer written) {
      boolean endsInReturn = written.get(written.limit() - 1) == '\r';
      return new Header(
          new CsvDialect(dialect.separator(), endsInReturn ? '\r' : '\n', dialect.quotes()),
          new Row(0, written.limit(), row.fields()),
          written);
    }

    boolean endsInReturn() {
      return bytes.get(bytes.limit() - 1) == '\r';
    }

    String lineEnd() {
      if (endsInReturn()) {
        return "\r";
      }
      boolean both = bytes.limit() > 1 && bytes.get(bytes.limit() - 2) == '\r';
      return both ? "\r\n" : String.valueOf(dialect.lineEnd());
    }
  }

  CsvBodies(Metadata whole, Parts parts, Optional<Boolean> headed) {
    this.whole = whole;
    this.parts = parts;
    this.headed = headed;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    return parts
        .next()
        .thenCompose(
            part ->
                part.isEmpty() ? completedFuture(part) : body(part.get()).thenApply(Optional::of));
  }

  @Override
  public void cancel(Throwable reason) {
    parts.cancel(reason);
  }

  private CompletableFuture<ByteStream> body(ByteStream part) {
    number++;
    String form = Attribute.CSV_FORM.of(part.metadata()).orElse("");
    boolean hasHeader = headed.orElse(!form.contains(SplitCsvStep.HEADLESS));
    boolean isFile = hasHeader && !Origin.path(part.metadata()).equals(Origin.path(whole));
    return Head.of(
            decode(part, form),
            text -> !hasHeader || (isFile ? CsvLayout.isClear(text, UNTOLD) : isClear(text)))
        .thenApply(text -> isFile ? belowTitles(text) : text)
        .<ByteStream>thenApply(
            text -> {
              Head rest = text.skip(hasHeader ? repeatedHeader(text, form, isFile) : 0);
              ByteStream body = isFile ? withHeadersLineEnds(text, rest) : rest;
              return new ConvertedStream(
                  body, body.metadata(), () -> new Seam(form.contains(SplitCsvStep.MARKED)));
            })
        .whenComplete(ByteStreams.cancelOnFailure(part));
  }

  /** A part that still starts with its split's header is text, whatever its own bytes suggest. */
  private static ByteStream decode(ByteStream part, String form) {
    return Head.choose(
        part,
        TextForm.decoded(part.metadata()),
        head -> TextForm.isClear(head) && head.bytes().limit() >= CsvHeaderMark.length(form),
        head ->
            CsvHeaderMark.find(form, head.bytes()).isPresent()
                ? Decoding.narrowToUtf8(head)
                : Decoding.toUtf8(head, TextForm.of(head)));
  }

  /** A file of a folder or an archive is as it was saved, and no split has found its header yet. */
  private static Head belowTitles(Head file) {
    CsvLayout layout;
    try {
      layout = CsvLayout.of(file, UNTOLD);
    } catch (StreamException e) {
      throw new StreamException(
          Origin.path(file.metadata())
              + " needs split:csv and another join:csv before this one: "
              + e.getMessage(),
          e);
    }
    layout.above().stream()
        .filter(row -> row.filled() > 0)
        .forEach(
            row ->
                TITLES.log(
                    "left out the title row "
                        + row.excerpt()
                        + " in "
                        + Origin.path(file.metadata())));
    return file.skip(layout.start());
  }

  private boolean isClear(Head text) {
    int length = text.bytes().limit();
    return length >= CsvLayout.MAX_TOP
        || (length >= Head.SAMPLE && (startsAlike(text) || firstRow(text).isPresent()));
  }

  private boolean startsAlike(Head text) {
    return header != null
        && text.bytes().limit() >= header.row().end()
        && header.bytes().get(header.row().end() - 1) == header.dialect().lineEnd()
        && text.bytes().limit(header.row().end()).equals(header.bytes());
  }

  /** The length of the header to drop. */
  private int repeatedHeader(Head text, String form, boolean isFile) {
    if (!text.bytes().hasRemaining()) {
      return 0;
    }
    if (header != null && startsAlike(text) && !(isFile && header.endsInReturn())) {
      return header.row().end();
    }
    Header found =
        firstRow(text)
            .orElseThrow(
                () ->
                    new StreamException(
                        "the header of part " + number + " does not end within 4MiB"));
    if (header == null) {
      header = CsvHeaderMark.find(form, text.bytes()).map(found::writtenAs).orElse(found);
      return 0;
    }
    if (!found.row().fields().equals(header.row().fields())) {
      throw new StreamException(
          "part %d (%s) starts with %s, not with the header %s; if the parts have no header, write join:csv,header=false"
              .formatted(
                  number,
                  Origin.path(text.metadata()),
                  found.row().excerpt(),
                  header.row().excerpt()));
    }
    return found.row().end();
  }

  /** Readers take LF and CRLF in one table, but a CR alone among them for part of a field. */
  private ByteStream withHeadersLineEnds(Head file, ByteStream body) {
    Header first = header;
    if (first == null) {
      return body;
    }
    return firstRow(file)
        .filter(own -> own.endsInReturn() != first.endsInReturn())
        .<ByteStream>map(
            own ->
                new ConvertedStream(
                    body, body.metadata(), () -> new CsvLineEnds(own.dialect(), first.lineEnd())))
        .orElse(body);
  }

  private Optional<Header> firstRow(Head text) {
    String separators =
        header == null ? CsvDialect.SEPARATORS : String.valueOf(header.dialect().separator());
    CsvDialect dialect = CsvDialect.detect(text.bytes(), 0, text.isWhole(), separators, true);
    return dialect.rows(text.bytes(), 0, text.isWhole(), 1).stream()
        .findFirst()
        .map(
            row ->
                new Header(
                    dialect,
                    row,
                    ByteBuffer.wrap(ByteStreams.toArray(text.bytes().limit(row.end())))));
  }

  /** Passes a body on, after the mark or line end that must come before its first byte. */
  private final class Seam implements Converter {
    private final boolean marked;
    private boolean sewn;

    Seam(boolean marked) {
      this.marked = marked;
    }

    @Override
    public ByteBuffer convert(ByteBuffer input, boolean last) {
      if (!input.hasRemaining()) {
        return input.slice();
      }
      if (!sewn) {
        sewn = true;
        boolean first = !begun;
        begun = true;
        if (first && marked) {
          return ByteBuffer.wrap(MARK);
        }
        if (midLine) {
          return UTF_8.encode(header == null ? "\n" : header.lineEnd());
        }
      }
      byte end = input.get(input.limit() - 1);
      midLine = end != '\n' && end != '\r';
      return ByteStreams.take(input, input.remaining());
    }
  }
}

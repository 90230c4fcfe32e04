package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * The first lines of a text, which go on every part: so many, or those that match.
 *
 * @param count -1 where the pattern decides
 */
record Header(int count, Predicate<String> pattern) {
  static final Option<Header> OPTION =
      Option.of(
              "header",
              "how many first lines go on every part, or a pattern that they match",
              Header::parse)
          .optional();

  /** Cuts what follows the header. The parts of UTF-16 are UTF-8. */
  Parts cut(ByteStream input, PartLimits limits, Function<TextForm, Boundary> records) {
    return new LazyParts(
        input,
        new Omissions(),
        () ->
            Head.of(input, TextForm::isClear)
                .thenCompose(
                    raw -> {
                      TextForm form = TextForm.of(raw).requireText();
                      return Head.of(
                              Decoding.narrow(raw, form), text -> end(text, form.lineEnd()) >= 0)
                          .thenApply(
                              text -> {
                                int end = end(text, form.lineEnd());
                                ByteBuffer header =
                                    ByteBuffer.wrap(ByteStreams.toArray(text.bytes().limit(end)));
                                return new Cutter(
                                    text.skip(end),
                                    text.metadata(),
                                    limits,
                                    records.apply(form),
                                    header);
                              });
                    }));
  }

  /** The index after it, or -1 if more of the text must tell. */
  private int end(Head text, char lineEnd) {
    ByteBuffer bytes = text.bytes();
    int start = 0;
    for (int lines = 0; lines != count && start <= CsvLayout.MAX_TOP; lines++) {
      int end = Bytes.indexOf(bytes, lineEnd, start, bytes.limit());
      boolean cutShort = end == bytes.limit() && !text.isWhole();
      if (cutShort && end - start < RecordStarts.MATCHED) {
        return -1;
      }
      if (start == bytes.limit() || !pattern.test(RecordStarts.line(bytes, start, end))) {
        return start;
      }
      if (cutShort && end <= CsvLayout.MAX_TOP) {
        return -1;
      }
      start = Math.min(end + 1, bytes.limit());
    }
    if (start > CsvLayout.MAX_TOP) {
      throw new StreamException("its header does not end within 4MiB; check header=");
    }
    return start;
  }

  private static Header parse(String written) {
    return written.matches("\\d{1,9}")
        ? new Header(Integer.parseInt(written), line -> true)
        : new Header(-1, RecordStarts.pattern(written));
  }
}

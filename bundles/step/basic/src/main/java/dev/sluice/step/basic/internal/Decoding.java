package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_16;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.osgi.service.component.annotations.Component;

/** Text in whatever encoding it was saved, as UTF-8. */
@Component(service = TextDecoder.class)
public final class Decoding implements TextDecoder {
  private static final int SAMPLE = 8000;

  @Override
  public ByteStream decode(ByteStream text) {
    return Head.choose(
        text,
        TextForm.decoded(text.metadata()),
        TextForm::isClear,
        head -> toUtf8(head, TextForm.of(head)));
  }

  /** The stream as UTF-8 without a mark. Throws if it is no text. */
  static ByteStream toUtf8(Head head, TextForm form) {
    form.requireText();
    if (form.unicode().isEmpty() && isBinary(ByteStreams.take(head.bytes(), SAMPLE))) {
      throw new StreamException("it is binary data, not text");
    }
    return convert(
        head.skip(form.mark()),
        () ->
            form.wide()
                .map(Transcoder::from)
                .orElseGet(
                    () ->
                        Transcoder.guessing(
                            Origin.path(head.metadata()), form.unicode().isPresent())));
  }

  /** The stream without a mark, and as UTF-8 if it was UTF-16 or UTF-32. No other byte changes. */
  static ByteStream narrow(Head head, TextForm form) {
    return form.wide().isPresent() ? toUtf8(head, form) : head.skip(form.mark());
  }

  /** As UTF-8, what is known to be text, with no mark and one byte for each ASCII character. */
  static ByteStream narrowToUtf8(Head head) {
    return convert(head, () -> Transcoder.guessing(Origin.path(head.metadata()), false));
  }

  /** The same for a stated encoding, which only a mark overrules. */
  static ByteStream toUtf8(Head head, TextForm form, Charset stated) {
    Charset charset =
        form.requireText().mark() > 0 || stated.equals(UTF_16)
            ? form.unicode().orElse(stated)
            : stated;
    return convert(head.skip(form.mark()), () -> Transcoder.from(charset));
  }

  /**
   * A zero marks what is not text, unless it is a stray one: exports of databases do have those.
   */
  private static boolean isBinary(ByteBuffer start) {
    int length = start.limit();
    return Bytes.indexOf(start, 0, 0, length) < length
        && IntStream.range(0, length)
                .map(start::get)
                .filter(octet -> octet >= 0 && octet < ' ' && !Character.isWhitespace(octet))
                .count()
            > length / 50;
  }

  private static ByteStream convert(ByteStream text, Supplier<Converter> converters) {
    return new ConvertedStream(text, TextForm.decoded(text.metadata()), converters);
  }
}

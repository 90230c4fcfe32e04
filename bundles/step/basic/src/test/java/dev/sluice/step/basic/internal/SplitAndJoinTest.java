package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SplitAndJoinTest {
  @Property(seed = "1")
  void aPartEndsWithTheLineThatReachesTheSize(
      @ForAll @Chars({'a', '\n'}) String text,
      @ForAll @IntRange(min = 1, max = 9) int size,
      @ForAll @IntRange(min = 1, max = 20) int chunk) {
    assertThat(all(lines(Streams.of(text, chunk), size)))
        .isEqualTo(expected(text, "(?s).{%d}[^\n]*\n|.+".formatted(size - 1)));
  }

  @Property(seed = "2")
  void bytePartsAreEqualButTheLast(
      @ForAll @Chars({'a', 'b'}) String text,
      @ForAll @IntRange(min = 1, max = 9) int size,
      @ForAll @IntRange(min = 1, max = 20) int chunk) {
    var step = new SplitBytesStep();
    assertThat(
            all(
                step.configure(Streams.options(step, "size", "" + size))
                    .split(Streams.of(text, chunk))))
        .isEqualTo(expected(text, ".{1,%d}".formatted(size)));
  }

  @Property(seed = "3")
  void joinUndoesSplit(@ForAll byte[] bytes, @ForAll @IntRange(min = 1, max = 20) int chunk) {
    assertThat(Streams.bytes(join(lines(Streams.of(bytes, chunk), 2)))).isEqualTo(bytes);
  }

  @Test
  void aCancelledPartIsSkippedEvenInTheMiddleOfARead() {
    StreamPipe input = Streams.pipe();
    input.write(UTF_8.encode("one"));
    Parts parts = lines(input.stream(), 1);
    ByteStream first = parts.next().join().orElseThrow();
    assertThat(first.read(2).join().orElseThrow().remaining()).isEqualTo(2);
    first.read(2).join();
    var waiting = first.read(2);
    first.cancel(new CancelledException("skip"));
    assertThat(waiting).isCompletedExceptionally();
    var second = parts.next();
    input.write(UTF_8.encode(" more\ntwo\n"));
    assertThat(Streams.text(second.join().orElseThrow())).isEqualTo("two\n");
    assertThat(input.cancelled()).isNotDone();
  }

  @Property(seed = "4")
  void partsOfSoManyLinesKeepTheirEncodingAndLineEnds(
      @ForAll @IntRange(min = 2, max = 12) int count,
      @ForAll @IntRange(min = 1, max = 5) int each,
      @ForAll @IntRange(min = 1, max = 20) int chunk,
      @ForAll @IntRange(max = 8) int form) {
    Charset charset = List.of(UTF_8, UTF_16LE, UTF_16BE).get(form / 3);
    // In UTF-16, these letters have the bytes of line ends in them.
    String line = "a\u0a0a\u0d0a" + List.of("\n", "\r\n", "\r").get(form % 3);
    var step = new SplitLinesStep();
    Parts parts =
        step.configure(Streams.options(step, "lines", "" + each))
            .split(Streams.of(("\uFEFF" + line.repeat(count)).getBytes(charset), chunk));
    assertThat(
            Streams.all(parts).stream()
                .map(part -> new String(part, charset).replace("\uFEFF", "")))
        .containsExactlyElementsOf(
            IntStream.iterate(count, left -> left > 0, left -> left - each)
                .mapToObj(left -> line.repeat(Math.min(left, each)))
                .toList());
  }

  @Test
  void aLiveSourceFlowsUpToItsLastWholeLine() {
    StreamPipe input = Streams.pipe();
    input.write(UTF_8.encode("one\ntwo\nthr"));
    Parts parts = lines(input.stream(), 1000);
    assertThat(Streams.text(parts.next().join().orElseThrow())).isEqualTo("one\ntwo\n");
    input.write(UTF_8.encode("ee\n"));
    assertThat(Streams.text(parts.next().join().orElseThrow())).isEqualTo("three\n");
    input.complete();
    assertThat(parts.next().join()).isEmpty();
  }

  @Test
  void aFailureBetweenPartsFailsTheWhole() {
    StreamPipe input = Streams.pipe();
    input.write(UTF_8.encode("one\n"));
    var whole = ByteStreams.readAll(join(lines(input.stream(), 1)), 100);
    input.fail(new StreamException("cut off"));
    assertThatThrownBy(() -> Async.await(whole)).hasMessage("cut off");
  }

  @Test
  void cancellingTheJoinReachesTheInput() {
    StreamPipe input = Streams.pipe();
    input.write(UTF_8.encode("one"));
    ByteStream joined = join(lines(input.stream(), 1));
    var whole = ByteStreams.readAll(joined, 100);
    joined.cancel(new CancelledException("enough"));
    assertThat(whole).isCompletedExceptionally();
    assertThat(input.cancelled()).isDone();
  }

  private static Parts lines(ByteStream input, int size) {
    var step = new SplitLinesStep();
    return step.configure(Streams.options(step, "size", "" + size)).split(input);
  }

  private static ByteStream join(Parts parts) {
    var step = new JoinStep();
    return step.configure(Streams.options(step)).join(Metadata.named("whole"), parts);
  }

  private static List<String> all(Parts parts) {
    return Stream.generate(() -> parts.next().join())
        .takeWhile(Optional::isPresent)
        .map(part -> Streams.text(part.orElseThrow()))
        .toList();
  }

  private static List<String> expected(String text, String part) {
    return text.isEmpty()
        ? List.of("")
        : Pattern.compile(part).matcher(text).results().map(match -> match.group()).toList();
  }
}

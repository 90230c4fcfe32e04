package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Cuts;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** A stored input is cut at the same places, however the split gets at it. */
class CutsTest {
  private static final Metadata WHOLE = Metadata.named("in");

  private record InMemory(ByteBuffer bytes, String location, String version) implements Stored {
    @Override
    public long length() {
      return bytes.limit();
    }

    @Override
    public ByteBuffer read(long position, int count) {
      return bytes.slice((int) position, count);
    }
  }

  @Property(tries = 200, seed = "17")
  void cutsAndTheRestAgreeWithThePartsOfTheStream(@ForAll long seed, @ForAll boolean byLines) {
    var random = new Random(seed);
    String end = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
    String text =
        IntStream.rangeClosed(0, 1 + random.nextInt(30))
            .mapToObj(line -> "x".repeat(1 + random.nextInt(random.nextBoolean() ? 9 : 3000)))
            .collect(Collectors.joining(end, "", random.nextBoolean() ? end : ""));
    var input = new InMemory(UTF_8.encode(text), "memory:in", "1");
    Step step = byLines ? new SplitLinesStep() : new SplitBytesStep();
    var split =
        (Split)
            step.configure(
                Options.parse(
                    step.options(),
                    Map.of("size", Integer.toString(1 + random.nextInt(5000))),
                    Path.of("")));

    List<Long> ends = ends(split, input, 0);
    Cuts cuts = split.cuts(WHOLE, input).orElseThrow();
    Split ofTheRest = split.ofTheRest(WHOLE, input).orElseThrow();
    assertThat(
            LongStream.concat(LongStream.of(0), ends.stream().mapToLong(at -> at))
                .limit(ends.size())
                .map(cuts::after)
                .boxed())
        .containsExactlyElementsOf(ends);
    if (ends.size() > 1) {
      int done = 1 + random.nextInt(ends.size() - 1);
      assertThat(ends(ofTheRest, input, ends.get(done - 1)))
          .isEqualTo(ends.subList(done, ends.size()));
    }
  }

  private static List<Long> ends(Split split, Stored input, long start) {
    Parts parts = split.split(ByteStreams.of(WHOLE, input, start));
    var ends = new ArrayList<Long>();
    long position = start;
    for (var part = Async.await(parts.next()); part.isPresent(); part = Async.await(parts.next())) {
      position += Async.await(ByteStreams.readAll(part.get(), 1 << 20)).length;
      ends.add(position);
    }
    return ends;
  }
}

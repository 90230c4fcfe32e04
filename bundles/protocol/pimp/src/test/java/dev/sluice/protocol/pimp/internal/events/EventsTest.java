package dev.sluice.protocol.pimp.internal.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class EventsTest {
  private static final Wire WIRE = new Wire(JsonCodec::new);
  private static final JobMetadata TEXT = new JobMetadata("text/plain", true, false, null, null);
  private static final JobMetadata STREAM =
      new JobMetadata("text/event-stream", true, false, null, null);
  private static final String DONE = "event: done\ndata: {}\nid: end\n\n";

  @Provide
  Arbitrary<String> hostile() {
    return Arbitraries.of(
            "data: ",
            "data",
            "event: done",
            "event:failed",
            "event: x",
            "id: end",
            "id: 7",
            "retry: 1",
            ":",
            " ",
            "\n",
            "\n\n",
            "\r",
            "\r\n",
            "é",
            "😀")
        .list()
        .ofMaxSize(40)
        .map(words -> String.join("", words));
  }

  private static String render(
      Rendering rendering, JobMetadata job, String text, int step, Ending ending) {
    var out = new ByteArrayOutputStream();
    // Chunk 0 has no bytes.
    rendering.chunk(job, ByteBuffer.allocate(0), out);
    for (ByteBuffer rest = ByteBuffer.wrap(text.getBytes(UTF_8)); rest.hasRemaining(); ) {
      rendering.chunk(job, ByteStreams.take(rest, step), out);
    }
    rendering.end(ending, out);
    return out.toString(UTF_8);
  }

  /** Checks that each event before the last has the next id, and gives them. */
  private static List<String> numbered(String rendered) {
    assertThat(rendered).endsWith(DONE).doesNotContain("\r");
    List<String> all = List.of(rendered.split("(?<=\n\n)", 0));
    List<String> events = all.subList(0, all.size() - 1);
    for (int i = 0; i < events.size(); i++) {
      assertThat(events.get(i))
          .matches("(event: (?!(done|failed)\n).*\n)?(data: .*\n)+id: " + (i + 1) + "\n\n");
    }
    return events;
  }

  @Property(seed = "1", tries = 500)
  void textForgesNothingAndComesOutWhole(
      @ForAll("hostile") String text, @ForAll @IntRange(min = 1, max = 30) int step) {
    String joined =
        numbered(render(new Events(WIRE, 0), TEXT, text, step, Ending.DONE)).stream()
            .map(
                event ->
                    event
                        .lines()
                        .filter(line -> line.startsWith("data: "))
                        .map(line -> line.substring(6))
                        .collect(Collectors.joining("\n")))
            .collect(Collectors.joining());
    assertThat(joined).isEqualTo(text.replace("\r\n", "\n").replace('\r', '\n'));
  }

  @Property(seed = "2", tries = 500)
  void eventsResumeExactlyWhereverChunksWereCut(
      @ForAll("hostile") String text,
      @ForAll @IntRange(min = 1, max = 30) int step,
      @ForAll @IntRange(max = 3) int after) {
    List<String> all = numbered(render(new Events(WIRE, 0), STREAM, text, 1000, Ending.DONE));
    assertThat(render(new Events(WIRE, after), STREAM, text, step, Ending.DONE))
        .isEqualTo(all.stream().skip(after).collect(Collectors.joining()) + DONE);
  }

  @Property(seed = "3", tries = 500)
  void runGivesItsOwnBytesOrWholeEventsAndAnError(
      @ForAll("hostile") String text, @ForAll @IntRange(min = 1, max = 30) int step) {
    assertThat(render(new Verbatim(WIRE), STREAM, text, step, Ending.DONE)).isEqualTo(text);
    String stopped = render(new Verbatim(WIRE), STREAM, text, step, Ending.STOPPED);
    String before = stopped.substring(0, stopped.lastIndexOf("event: error\n"));
    assertThat(text).startsWith(before);
    assertThat("\n\n" + before.replace("\r\n", "\n").replace('\r', '\n')).endsWith("\n\n");
  }

  @Test
  void ownEventsKeepTheirNamesAndLinesUnlessTheNameIsOurs() {
    assertThat(
            render(
                new Events(WIRE, 0),
                STREAM,
                "\uFEFFevent: a\nid: 9\ndata:1\ndata:  2\n\nevent: done\ndata\n\ndata: cu",
                3,
                Ending.DONE))
        .isEqualTo(
            "event: a\ndata: 1\ndata:  2\nid: 1\n\nevent: job-done\ndata: \nid: 2\n\n" + DONE);
  }

  @Test
  void endlessEventAndBinaryDataAreRefused() {
    assertThatThrownBy(
            () ->
                render(
                    new Events(WIRE, 0), STREAM, "data: x\n".repeat(600_000), 65536, Ending.DONE))
        .hasMessageContaining("longer than");
    assertThatThrownBy(
            () ->
                new Events(WIRE, 0)
                    .chunk(TEXT, ByteBuffer.wrap(new byte[] {-1}), new ByteArrayOutputStream()))
        .hasMessageContaining("not UTF-8");
  }
}

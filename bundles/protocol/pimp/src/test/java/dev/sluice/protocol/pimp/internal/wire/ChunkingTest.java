package dev.sluice.protocol.pimp.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.codec.json.JsonCodec;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChunkingTest {
  private static final UUID JOB = UUID.fromString("550e8400-e29b-41d4-a716-446655440000");
  private static final String EMOJI = "a\"\\é€😀👩‍👩‍👧\u0000{]🇳🇱z";
  private static final JobMetadata TEXT = new JobMetadata("text/plain", false, false, null, null);
  private static final JobMetadata BINARY = new JobMetadata("image/png", true, false, null, null);

  private final Wire wire = new Wire(JsonCodec::new);

  private List<Envelope> job(JobMetadata metadata, List<String> values) {
    var chunks =
        new ArrayList<>(List.of(new Envelope(JOB, 0, wire.value(metadata), false, null, 1)));
    for (String value : values) {
      chunks.add(new Envelope(JOB, chunks.size(), value, chunks.size() == values.size(), null, 1));
    }
    return chunks;
  }

  private byte[] reassemble(List<Envelope> chunks) {
    var reassembly = new Reassembly(wire);
    var all = new ByteArrayOutputStream();
    for (Envelope chunk : chunks) {
      reassembly
          .accept(wire.envelope(JOB, wire.encode(chunk)))
          .forEach(bytes -> all.write(bytes.array(), bytes.arrayOffset(), bytes.remaining()));
    }
    assertThat(reassembly.isDone()).isTrue();
    return all.toByteArray();
  }

  private static List<String> segment(JobMetadata metadata, byte[] bytes, int cut, int maxValue) {
    try (var segmenter = new Segmenter(metadata, maxValue)) {
      var values = new ArrayList<>(segmenter.add(ByteBuffer.wrap(bytes, 0, cut)));
      values.addAll(segmenter.flush());
      values.addAll(segmenter.add(ByteBuffer.wrap(bytes, cut, bytes.length - cut)));
      values.addAll(segmenter.finish());
      return values;
    }
  }

  @Test
  void emojiCutAtEveryByteIsNeverSplitInAValue() {
    byte[] bytes = EMOJI.getBytes(UTF_8);
    for (int cut = 0; cut <= bytes.length; cut++) {
      for (int maxValue = 4; maxValue <= bytes.length; maxValue++) {
        List<String> values = segment(TEXT, bytes, cut, maxValue);
        for (String value : values) {
          assertThat(UTF_8.newEncoder().canEncode(value)).isTrue();
          assertThat(value.getBytes(UTF_8).length).isLessThanOrEqualTo(maxValue);
        }
        assertThat(reassemble(job(TEXT, values))).isEqualTo(bytes);
      }
    }
  }

  @Test
  void surrogatePairThatASenderSplitIsRejoined() {
    for (int cut = 0; cut <= EMOJI.length(); cut++) {
      assertThat(reassemble(job(TEXT, List.of(EMOJI.substring(0, cut), "", EMOJI.substring(cut)))))
          .asString(UTF_8)
          .isEqualTo(EMOJI);
    }
    assertThatThrownBy(() -> reassemble(job(TEXT, List.of("\uD83D"))))
        .hasMessageContaining("surrogate");
  }

  @Test
  void invalidAndTruncatedTextIsRefused() {
    for (byte[] bytes :
        List.of(new byte[] {'a', (byte) 0xFF, 'b'}, new byte[] {'a', (byte) 0xF0, (byte) 0x9F})) {
      assertThatThrownBy(() -> segment(TEXT, bytes, 1, 100))
          .hasMessageContaining("not valid UTF-8");
    }
  }

  @Property(seed = "1")
  void base64DecodesAlikeByChunkAndJoined(@ForAll byte[] bytes, @ForAll Random random) {
    List<String> values =
        segment(BINARY, bytes, random.nextInt(bytes.length + 1), 4 + random.nextInt(40));
    assertThat(values.subList(0, values.size() - 1)).noneMatch(value -> value.contains("="));
    assertThat(Base64.getDecoder().decode(String.join("", values))).isEqualTo(bytes);
    assertThat(reassemble(job(BINARY, values))).isEqualTo(bytes);
  }

  @Property(seed = "2")
  void base64IsReadWhetherPaddedByChunkOrCutAnywhere(
      @ForAll byte[] first, @ForAll byte[] second, @ForAll Random random) {
    String text =
        Base64.getEncoder().encodeToString(first) + Base64.getEncoder().encodeToString(second);
    int cut = random.nextInt(text.length() + 1);
    assertThat(reassemble(job(BINARY, List.of(text.substring(0, cut), text.substring(cut)))))
        .isEqualTo(
            ByteBuffer.allocate(first.length + second.length).put(first).put(second).array());
  }

  @Property(seed = "3")
  void duplicatesAndOrderChangeNothing(@ForAll byte[] bytes, @ForAll Random random) {
    List<Envelope> chunks = job(BINARY, segment(BINARY, bytes, 0, 8));
    chunks.addAll(List.copyOf(chunks));
    Collections.shuffle(chunks, random);
    assertThat(reassemble(chunks)).isEqualTo(bytes);
  }

  @Test
  void doneAheadOfAGapWaitsForIt() {
    List<Envelope> chunks = job(TEXT, List.of("a", "b"));
    var reassembly = new Reassembly(wire);
    reassembly.accept(chunks.get(0));
    assertThat(reassembly.accept(chunks.get(2))).isEmpty();
    assertThat(reassembly.isDone()).isFalse();
    assertThat(reassembly.cursor()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(longs = {2, 4})
  void wrongContentLengthFailsTheJob(long length) {
    var metadata = new JobMetadata("text/plain", false, false, length, null);
    assertThatThrownBy(() -> reassemble(job(metadata, List.of("abc"))))
        .hasMessageContaining("contentLength");
    assertThatThrownBy(() -> segment(metadata, new byte[3], 0, 8)).hasMessageContaining("declared");
  }

  @Property(seed = "4")
  void slicerFindsEachChunkWhereverTheBytesAreCut(
      @ForAll @Size(max = 5) List<String> values, @ForAll @IntRange(min = 1, max = 50) int step) {
    List<Envelope> chunks = job(TEXT, Stream.concat(values.stream(), Stream.of(EMOJI)).toList());
    byte[] body =
        chunks.stream()
            .map(chunk -> new String(wire.encode(chunk), UTF_8))
            .collect(
                Collectors.joining(
                    " ,\n",
                    "{\"chunk\":[{}],\"x\":\"chunks\",\"y\":[{}], \"chunks\" : [",
                    "],\"chunks2\":[{}]}"))
            .getBytes(UTF_8);
    JsonSlicer slicer = JsonSlicer.chunks(1 << 20);
    var found = new ArrayList<Envelope>();
    for (ByteBuffer rest = ByteBuffer.wrap(body); rest.hasRemaining(); ) {
      slicer
          .feed(ByteStreams.take(rest, step))
          .forEach(json -> found.add(wire.envelope(JOB, json)));
    }
    wire.checkBatch(slicer);
    assertThat(found).isEqualTo(chunks);
  }

  @ParameterizedTest
  @CsvSource({
    "application/json,true",
    "application/ld+json,true",
    "text/csv; charset=UTF-8,true",
    "text/plain,false",
    "application/json; charset=utf-16,false",
    "image/png,false"
  })
  void identityIsOnlyForTypesThatPromiseUtf8(String type, boolean promised) {
    assertThat(JobMetadata.promisesUtf8(type)).isEqualTo(promised);
  }
}

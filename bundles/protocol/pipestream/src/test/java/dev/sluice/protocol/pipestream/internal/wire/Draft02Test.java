package dev.sluice.protocol.pipestream.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Omission;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class Draft02Test {
  private static final HexFormat HEX = HexFormat.of();
  static final Draft02 DIALECT = new Draft02(CborCodec::new, CborCodec::new);

  private static List<Frame> read(byte[] bytes, int atOnce) {
    var frames = new ArrayList<Frame>();
    var reader = new FrameReader(DIALECT);
    for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
      reader.read(ByteStreams.take(rest, atOnce), frames::add);
    }
    return frames;
  }

  private static String hex(ByteBuffer bytes) {
    return HEX.formatHex(ByteStreams.toArray(bytes));
  }

  @Test
  void fixedFramesHaveTheLayoutsOfSectionSix() {
    assertThat(hex(DIALECT.encode(StatusFrame.HEARTBEAT)))
        .isEqualTo("50100000ffffffff0000000000000000");
    var extension = ByteBuffer.wrap(new byte[] {9});
    assertThat(
            hex(
                DIALECT.encode(
                    new StatusFrame(Status.FAILED, new EntityKey(3, 2), 5, 7, extension))))
        .isEqualTo("5014e800" + "00000002" + "00000003" + "00000000" + "00000007" + "0000000109");
    assertThat(hex(DIALECT.encode(new Frame.Barrier(true, 1, 2))))
        .isEqualTo("558000000000000100000002");
    assertThat(hex(DIALECT.encode(new Frame.GoAway(0xFFFF_FFFCL)))).isEqualTo("56000000fffffffc");
    assertThat(
            DIALECT
                .encode(new Frame.ScopeDigest(1, 2, 1, 1, 0, ByteBuffer.allocate(32)))
                .remaining())
        .isEqualTo(72);
  }

  @Test
  void reservedBitsAreIgnoredAndUnknownVariableFramesSkipped() {
    byte[] bytes =
        HEX.parseHex("9f00000003aabbcc" + "501307ff0000000100000000ffffffff" + "56ffffff00000009");
    assertThat(read(bytes, 1))
        .containsExactly(
            new StatusFrame(Status.COMPLETE, new EntityKey(0, 1), 0, 0, null), new Frame.GoAway(9));
  }

  @Test
  void laterDraftIsNamedInTheError() {
    assertThatThrownBy(() -> read(HEX.parseHex("5000000010"), 5)).hasMessageContaining("draft 03");
  }

  @Test
  void capabilitiesTakeTheDraftsDefaultsAndClampTheWindow() {
    var offer =
        new Fields()
            .put("layer0-core", true)
            .put("layer1-recursive", false)
            .put("layer2-resilience", true);
    assertThat(Messages.capabilities(offer.put("max-window-size", 1L << 31).put("unknown", "x")))
        .isEqualTo(
            new Frame.Capabilities(
                0, 7, EntityIds.LAST, 2_147_483_646, false, Duration.ofSeconds(30)));
  }

  @Test
  void headerKeepsEveryField() {
    var policy =
        new Policy(
            CompletionPolicy.parse("quorum=0.1"),
            2,
            Duration.ofMillis(5),
            Duration.ofSeconds(1),
            Policy.Action.SKIP,
            Policy.Action.DEFER);
    var header =
        new EntityHeader(
            new EntityKey(3, EntityIds.LAST),
            9,
            new Envelope(2, "text/plain", Map.of("k", "ü"), policy),
            1L << 33,
            ByteBuffer.allocate(32),
            new EntityHeader.ChunkInfo(3, 1, 77));
    assertThat(DIALECT.decodeHeader(DIALECT.encode(header).position(4))).isEqualTo(header);
  }

  @Test
  void longReasonIsCutBetweenCharacters() {
    assertThat(Outcome.failed(new IOException("a" + "😀".repeat(200)), false).text())
        .isEqualTo("a" + "😀".repeat(127));
  }

  @Property(seed = "2")
  void framesSurviveAnyCutting(
      @ForAll @Size(max = 8) List<@net.jqwik.api.From("frames") Frame> frames,
      @ForAll @IntRange(min = 1, max = 90) int atOnce) {
    var all = new ByteArrayOutputStream();
    frames.forEach(frame -> all.writeBytes(ByteStreams.toArray(DIALECT.encode(frame))));
    assertThat(read(all.toByteArray(), atOnce)).isEqualTo(frames);
  }

  @Property(seed = "3", tries = 2000)
  void noiseIsReadOrRefusedWithACode(
      @ForAll("types") byte type, @ForAll @Size(max = 40) byte[] noise) {
    var frame = ByteBuffer.allocate(5 + noise.length).put(type);
    byte[] bytes =
        (type < 0 ? frame.putInt(noise.length) : frame.putInt(0x1300_0000)).put(noise).array();
    try {
      assertThat(read(bytes, 7)).doesNotContainNull();
    } catch (PipeStreamException refusal) {
      assertThat(refusal.code()).isNotEqualTo(ErrorCode.NO_ERROR);
    }
  }

  @Provide
  Arbitrary<Byte> types() {
    return Arbitraries.of(0x50, 0x54, 0x55, 0x56, 0x80, 0x81, 0xC0, 0xC1, 0xC2, 0xC3)
        .map(Integer::byteValue);
  }

  @Provide
  Arbitrary<Frame> frames() {
    Arbitrary<Long> word = Arbitraries.longs().between(0, EntityIds.LAST);
    Arbitrary<ByteBuffer> bytes =
        Arbitraries.bytes().array(byte[].class).ofSize(32).map(ByteBuffer::wrap);
    return Combinators.combine(word, word, bytes, Arbitraries.of(Status.class))
        .flatAs(
            (a, b, blob, status) ->
                Arbitraries.<Frame>of(
                    new StatusFrame(
                        status, new EntityKey(a, b), (int) (a % 8), b, a % 2 == 0 ? null : blob),
                    new Frame.ScopeDigest(a, b, a, b, a, blob),
                    new Frame.Barrier(a % 2 == 0, a, b),
                    new Frame.GoAway(a),
                    new Frame.Checkpoint("c" + a, b, new EntityKey(a, b), a % 2 == 0, a),
                    new Frame.Capabilities(
                        (int) (a % 3),
                        (int) (b % 8),
                        a,
                        1 + b % 1000,
                        a % 2 == 0,
                        Duration.ofSeconds(9)),
                    new Frame.Hello(1, a, List.of()),
                    new Frame.Hello(2, a, List.of("s3://bucket/")),
                    new Frame.Seal(new EntityKey(a, b), b, a),
                    new Frame.Request(
                        List.of(Frame.Request.Kind.values()).get((int) (a % 3)), b, blob),
                    new Frame.Reply(
                        a,
                        Outcome.completed(b, List.of("x"))
                            .with(List.of(new Omission("link", "y", b))))));
  }
}

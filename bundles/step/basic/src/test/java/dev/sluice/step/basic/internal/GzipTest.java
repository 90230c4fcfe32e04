package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class GzipTest {
  private final Transform gunzip = new GunzipStep().configure(Streams.options(new GunzipStep()));

  @Property(seed = "1952", tries = 60)
  void agreesWithTheJdkBothWays(
      @ForAll @IntRange(max = 400_000) int length,
      @ForAll @IntRange(min = 1, max = 300_000) int chunk,
      @ForAll @IntRange(max = 9) int level)
      throws IOException {
    var plain = new byte[length];
    var random = new Random(length);
    for (int i = 0; i < length; i++) {
      plain[i] = (byte) random.nextInt(1 << (1 + length % 8));
    }
    byte[] ours = Streams.bytes(gzip(level).apply(Streams.of(plain, chunk)));
    assertThat(new GZIPInputStream(new ByteArrayInputStream(ours)).readAllBytes()).isEqualTo(plain);
    assertThat(Streams.bytes(gunzip.apply(Streams.of(pack(plain), chunk)))).isEqualTo(plain);
  }

  @Test
  void namesGainAndLoseTheirEnding() {
    ByteStream packed = gzip(6).apply(Streams.of("", 1));
    assertThat(packed.metadata())
        .isEqualTo(Metadata.named("a.txt.gz").withContentType("application/gzip"));
    assertThat(gunzip.apply(packed).metadata()).isEqualTo(Metadata.named("a.txt"));
  }

  @Test
  void readsManyMembersAndEveryHeaderField() throws IOException {
    byte[] member = pack("ab".getBytes(UTF_8));
    byte[] header = HexFormat.of().parseHex("1f8b081e000000000003" + "02007879" + "6e00" + "6300");
    var crc = new CRC32();
    crc.update(header);
    var all =
        ByteBuffer.allocate(200)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(member)
            .put(pack(new byte[0]))
            .put(header)
            .putShort((short) crc.getValue())
            .put(member, 10, member.length - 10);
    assertThat(
            Streams.text(gunzip.apply(Streams.of(Arrays.copyOf(all.array(), all.position()), 1))))
        .isEqualTo("abab");
  }

  @Test
  void zerosMayFollowTheData() throws IOException {
    byte[] padded = Arrays.copyOf(pack("hello".getBytes(UTF_8)), 512);
    assertThat(Streams.text(gunzip.apply(Streams.of(padded, 7)))).isEqualTo("hello");
  }

  @Test
  void damageIsNamed() throws IOException {
    byte[] good = pack("some text".getBytes(UTF_8));
    assertRefused(new byte[0], "empty");
    assertRefused("plain".getBytes(UTF_8), "not in gzip format");
    for (int zeros = 0; zeros < 3; zeros++) {
      byte[] followed = Arrays.copyOf(good, good.length + zeros + 1);
      followed[good.length + zeros] = 'x';
      assertRefused(followed, "trailing garbage");
    }
    for (int length = 1; length < good.length; length++) {
      assertRefused(Arrays.copyOf(good, length), "truncated");
    }
    for (int index : new int[] {2, 3, 12, good.length - 5, good.length - 1}) {
      byte[] bad = good.clone();
      bad[index] ^= 0x40;
      assertRefused(bad, "corrupt");
    }
  }

  @Test
  void aBombIsUnpackedOnlyAsFarAsItIsRead() throws IOException {
    StreamPipe input = Streams.pipe();
    byte[] bomb = pack(new byte[20_000_000]);
    var packed = ByteBuffer.wrap(bomb);
    input.write(ByteBuffer.wrap(bomb));
    input.write(packed);
    ByteStream output = gunzip.apply(input.stream());
    ByteBuffer first = output.read(10).join().orElseThrow();
    assertThat(first.remaining()).isEqualTo(10);
    assertThat(packed.hasRemaining()).isTrue();
    output.cancel(new CancelledException("enough"));
    assertThat(input.cancelled()).isDone();
    assertThat(output.read(10)).isCompletedExceptionally();
  }

  private void assertRefused(byte[] bytes, String reason) {
    assertThatThrownBy(() -> Streams.bytes(gunzip.apply(Streams.of(bytes, 7))))
        .hasMessageContaining(reason);
  }

  private static Transform gzip(int level) {
    var step = new GzipStep();
    return step.configure(Streams.options(step, "level", "" + level));
  }

  private static byte[] pack(byte[] plain) throws IOException {
    var packed = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }
}

package dev.sluice.step.compression.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompressionTest {
  private static final byte[] TEXT = "a line of text\n".repeat(1000).getBytes(UTF_8);

  @Property(seed = "16", tries = 30)
  void joinedZstdPartsAreOneFile(
      @ForAll @Size(min = 1, max = 3) List<@IntRange(max = 3_000_000) Integer> lengths)
      throws IOException {
    var step = new ZstdStep();
    var plain = new ByteArrayOutputStream();
    var packed = new ByteArrayOutputStream();
    for (int length : lengths) {
      var part = new byte[length];
      var random = new Random(length);
      for (int i = 0; i < length; i += 1 + length % 3) {
        part[i] = (byte) random.nextInt();
      }
      plain.writeBytes(part);
      packed.writeBytes(read(run(step, "a", part)));
    }
    assertThat(
            Arrays.mismatch(
                read(run(new DecompressStep(), "a.zst", packed.toByteArray())),
                plain.toByteArray()))
        .isNegative();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd", "xz", "bzip2"})
  void everyMemberIsReadWhateverTheName(String format) throws IOException {
    var twice = new ByteArrayOutputStream();
    twice.writeBytes(pack(format));
    twice.writeBytes(pack(format));
    assertThat(read(run(new DecompressStep(), "data", twice.toByteArray())))
        .asString(UTF_8)
        .isEqualTo(new String(TEXT, UTF_8).repeat(2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd", "xz", "bzip2"})
  void everyCutAndTrailingGarbageFails(String format) throws IOException {
    byte[] member = pack(format);
    byte[] packed = ByteBuffer.allocate(2 * member.length).put(member).put(member).array();
    for (int length = 0; length < packed.length; length += length + 1 == member.length ? 2 : 1) {
      ByteStream cut = run(new DecompressStep(), "a.gz", Arrays.copyOf(packed, length));
      assertThatThrownBy(() -> read(cut))
          .as("%d bytes", length)
          .isInstanceOf(StreamException.class);
    }
    byte[] longer = Arrays.copyOf(packed, packed.length + 12);
    Arrays.fill(longer, packed.length, longer.length, (byte) 'x');
    assertThatThrownBy(() -> read(run(new DecompressStep(), "a", longer)))
        .hasMessageContaining("cannot read it as");
  }

  @Test
  void aLongWindowOfZstdIsTakenOnlyWhenAskedFor() throws IOException {
    byte[] packed = pack("zstd");
    // The window descriptor of RFC 8878, 3.1.1.1.2: 256 MiB.
    packed[5] = (byte) ((28 - 10) << 3);
    var step = new DecompressStep();
    assertThatThrownBy(() -> read(run(step, "a.zst", packed))).hasMessageContaining("window=");
    Transform wide =
        step.configure(Options.parse(step.options(), Map.of("window", "2GiB"), Path.of("")));
    assertThat(read(wide.apply(ByteStreams.of(Metadata.named("a.zst"), packed)))).isEqualTo(TEXT);
  }

  @Test
  void aCutInALaterFrameOfZstdIsNoEnd() throws IOException {
    byte[] frame = pack("zstd");
    for (int length = 1; length < frame.length; length++) {
      byte[] packed =
          ByteBuffer.allocate(frame.length + length).put(frame).put(frame, 0, length).array();
      assertThatThrownBy(() -> read(run(new DecompressStep(), "a", packed)))
          .hasMessageContaining("truncated");
    }
  }

  @Test
  void zerosAfterGzipArePadding() throws IOException {
    assertThat(read(run(new DecompressStep(), "a.gz", Arrays.copyOf(pack("gz"), 10240))))
        .isEqualTo(TEXT);
  }

  @Test
  void whatIsNotCompressedPassesUnlessItsNameSaysOtherwise() {
    assertThat(read(run(new DecompressStep(), "a.log", TEXT))).isEqualTo(TEXT);
    assertThatThrownBy(() -> read(run(new DecompressStep(), "a.lz4", TEXT)))
        .hasMessageContaining("not gzip, zstd, xz or bzip2");
  }

  @ParameterizedTest
  @CsvSource({"a.csv.GZ, a.csv", "a.txz, a.tar", "a.tar.zst, a.tar", "a.log, a.log"})
  void theEndingGoes(String packed, String plain) {
    assertThat(run(new DecompressStep(), packed, TEXT).metadata().name()).isEqualTo(plain);
  }

  private static byte[] pack(String format) throws IOException {
    var packed = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(format, packed)) {
      out.write(TEXT);
    }
    return packed.toByteArray();
  }

  private static ByteStream run(Step step, String name, byte[] bytes) {
    var transform =
        (Transform) step.configure(Options.parse(step.options(), Map.of(), Path.of("")));
    return transform.apply(ByteStreams.of(Metadata.named(name), bytes));
  }

  private static byte[] read(ByteStream stream) {
    return Async.await(ByteStreams.readAll(stream, Integer.MAX_VALUE));
  }
}

package dev.sluice.codec.libdeflate.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.ByteStreams;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.GZIPInputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class LibdeflateTest {
  private final Libdeflate deflate = new Libdeflate();

  @Property(seed = "16")
  void theJdkReadsWhatItWrites(@ForAll List<byte[]> pieces, @ForAll @IntRange(max = 9) int level)
      throws IOException {
    var whole = new ByteArrayOutputStream();
    pieces.forEach(whole::writeBytes);
    List<ByteBuffer> block = pieces.stream().map(ByteBuffer::wrap).toList();
    byte[] member = ByteStreams.toArray(deflate.gzip(block, level).orElseThrow());
    assertThat(new GZIPInputStream(new ByteArrayInputStream(member)).readAllBytes())
        .isEqualTo(whole.toByteArray());
    assertThat(block).allMatch(piece -> piece.position() == 0);
  }
}

package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.step.basic.internal.GunzipStep;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** What our gunzip takes, the JDK's takes too, with the same result. */
final class GunzipTarget implements Target {
  @Override
  public List<byte[]> seeds() throws IOException {
    var members = new ByteArrayOutputStream();
    for (String text : List.of("one one one one\n", "")) {
      try (var gzip = new GZIPOutputStream(members)) {
        gzip.write(text.getBytes(UTF_8));
      }
    }
    return List.of(members.toByteArray());
  }

  @Override
  public void parse(byte[] input) throws IOException {
    var step = new GunzipStep();
    Transform gunzip = step.configure(Options.parse(step.options(), Map.of(), Path.of("")));
    byte[] ours;
    try {
      ours =
          Async.await(
              ByteStreams.readAll(
                  gunzip.apply(ByteStreams.of(Metadata.named("in"), input)), 1 << 20));
    } catch (StreamException refused) {
      return;
    }
    if (input.length > 0) {
      assertThat(ours)
          .isEqualTo(
              new GZIPInputStream(new ByteArrayInputStream(input), input.length).readAllBytes());
    }
  }
}

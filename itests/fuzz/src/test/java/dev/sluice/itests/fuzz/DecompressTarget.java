package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.step.Transform;
import dev.sluice.step.compression.internal.DecompressStep;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.compress.compressors.CompressorStreamFactory;

/** Data that starts as gzip, zstd, xz or bzip2 does. */
final class DecompressTarget implements Target {
  private final Transform decompress = (Transform) Steps.configure(new DecompressStep(), Map.of());

  @Override
  public List<byte[]> seeds() throws IOException {
    var seeds = new ArrayList<byte[]>();
    for (String format : List.of("gz", "zstd", "xz", "bzip2")) {
      var members = new ByteArrayOutputStream();
      for (String text : List.of("one one one one\n", "two")) {
        try (var out = new CompressorStreamFactory().createCompressorOutputStream(format, members)) {
          out.write(text.getBytes(UTF_8));
        }
      }
      seeds.add(members.toByteArray());
    }
    return seeds;
  }

  @Override
  public void parse(byte[] input) {
    Steps.read(decompress.apply(Steps.stream(input)));
  }
}

package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Spooler;
import dev.sluice.itests.support.Samples;
import dev.sluice.step.documents.internal.SplitTarStep;
import dev.sluice.step.documents.internal.SplitZipStep;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/** The same bytes as a zip and as a tar archive. */
final class ArchivesTarget implements Target {
  private final List<Split> splits =
      Stream.<Step>of(
              new SplitZipStep(Spooler.withDefaults()), new SplitTarStep(Spooler.withDefaults()))
          .map(step -> (Split) Steps.configure(step, Map.of()))
          .toList();

  @Override
  public List<byte[]> seeds() throws IOException {
    byte[] text = "text text text".getBytes(UTF_8);
    var bytes = new ByteArrayOutputStream();
    try (var tar = new TarArchiveOutputStream(bytes)) {
      tar.setAddPaxHeadersForNonAsciiNames(true);
      var entry = new TarArchiveEntry("a/é.txt");
      entry.setSize(text.length);
      tar.putArchiveEntry(entry);
      tar.write(text);
      tar.closeArchiveEntry();
    }
    return List.of(bytes.toByteArray(), Samples.zip(Map.of("a/é.txt", text, "b", new byte[0])));
  }

  @Override
  public void parse(byte[] input) {
    splits.forEach(split -> Steps.drain(split, input));
  }
}

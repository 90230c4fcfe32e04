package dev.sluice.engine.internal.resume;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.engine.internal.naming.NameTable;
import dev.sluice.itests.fuzz.Scratch;
import dev.sluice.itests.fuzz.Target;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The bytes as a journal's file, and as one record, whose checksum the fuzzer could not make. */
public final class JournalTarget implements Target {
  @Override
  public List<byte[]> seeds() throws IOException {
    var checkpoint = new Checkpoint("file:a", "1", true);
    checkpoint.whole = Metadata.named("a").withContentType("text/csv").withAttribute("k", "v");
    checkpoint.report.missing("part 2");
    checkpoint.report.omitted(new Omission("link", "b"));
    checkpoint.names.add(new NameTable.Given("a", "x/a", new Origin.Place(1, 2), "a-2"));
    var bytes = new ByteArrayOutputStream();
    checkpoint.writeTo(new DataOutputStream(bytes));
    Path path = Scratch.holding(new byte[0]);
    try (JournalFile file = JournalFile.lock(path).orElseThrow()) {
      file.append(checkpoint::writeTo);
      file.append(checkpoint::writeTo);
    }
    return List.of(bytes.toByteArray(), Files.readAllBytes(path));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(
        () -> Checkpoint.readFrom(new DataInputStream(new ByteArrayInputStream(input))),
        IOException.class);
    Path path = Scratch.holding(input);
    Target.refusing(
        () -> {
          long records = countAndAppend(path);
          return assertThat(countAndAppend(path)).isEqualTo(records + 1);
        },
        ConfigurationException.class);
  }

  /** Whatever was torn off, a record that is added after it is found again. */
  private static long countAndAppend(Path path) throws IOException {
    try (JournalFile file = JournalFile.lock(path).orElseThrow()) {
      long records = 0;
      while (file.next().isPresent()) {
        records++;
      }
      file.append(out -> out.writeInt(1));
      return records;
    }
  }
}

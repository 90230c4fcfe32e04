package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.pipestream.internal.client.WorkerList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A file that lists workers. None of them is looked up or dialled. */
final class WorkersFileTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return List.of(
        "# workers\n127.0.0.1:7443\n\n[::1]:1 # spare\n".getBytes(UTF_8),
        "localhost:7443\r\n".getBytes(UTF_16));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Path file = Scratch.holding(input);
    Target.refusing(() -> WorkerList.inFile(file), ConfigurationException.class, IOException.class);
  }
}

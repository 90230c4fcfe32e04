package dev.sluice.itests.fuzz;

import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.file.SyncLog;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The log that {@code --sync} keeps beside a folder or a file of JSON lines. */
final class SyncLogTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "sluice-sync 1\nadd\t%2Fa\tb\tc\nstate\t%2Fa\tb\t1%0Ar\ndrop\t%2Fa\tb\tc\nforget\t%2Fa\tb\t\n");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Path folder = Files.createTempDirectory("sluice-fuzz");
    Path file;
    try (var log = new SyncLog(folder, "")) {
      file = log.draft("");
    }
    try {
      Files.write(file, input);
      Target.refusing(
          () -> {
            try (var log = new SyncLog(folder, "")) {
              return log.keys();
            }
          },
          StreamException.class);
    } finally {
      Files.delete(file);
      Files.delete(folder);
    }
  }
}

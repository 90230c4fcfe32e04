package dev.sluice.itests.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file for a parser that reads only from the disk. */
public final class Scratch {
  private static Path file;

  private Scratch() {}

  /** The one file of this process, which now holds these bytes. */
  public static Path holding(byte[] bytes) throws IOException {
    if (file == null) {
      file = Files.createTempFile("sluice-fuzz", null);
      file.toFile().deleteOnExit();
    }
    return Files.write(file, bytes);
  }
}

package dev.sluice.protocol.iota;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.kit.file.Durable;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;

/** The secret text from which a user's keys, or a pre-shared key, follow. */
public record Seed(String text) {
  /** Refuses NUL, since the hash cannot tell a seed from the same one with NULs after it. */
  public Seed {
    if (text.isEmpty() || text.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("a seed may not be empty or hold a NUL character");
    }
  }

  /** 256 random bits, in hex. */
  public static Seed generate() {
    var bits = new byte[32];
    new SecureRandom().nextBytes(bits);
    return new Seed(HexFormat.of().formatHex(bits));
  }

  /** The one line of a text file, without the white space around it. */
  public static Seed read(Path file) throws IOException {
    if (!Files.exists(file) || Files.isDirectory(file)) {
      throw new ConfigurationException(file + " is not a file with a seed");
    }
    String line = TextFiles.read(file).replaceAll("^[\\h\\v]+|[\\h\\v]+$", "");
    if (line.isEmpty() || line.indexOf('\n') >= 0 || line.indexOf('\0') >= 0) {
      throw new ConfigurationException(
          file + " must hold the seed as one line of text, with no NUL");
    }
    return new Seed(line);
  }

  /** The seed of a user who has only this pre-shared key, and so can only read. */
  public Seed asReader() {
    return new Seed("a reader by the pre-shared key " + text);
  }

  /** Writes a new file that only its owner can read. */
  public void write(Path file) throws IOException {
    Durable.create(file, Bytes.utf8(text + "\n").asBuffer());
  }

  @Override
  public String toString() {
    return "a seed";
  }
}

package dev.sluice.api.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the small text files that users write, however their editor saved them. */
public final class TextFiles {
  private static final int MAX_BYTES = 4 << 20;

  private TextFiles() {}

  /** The text of a file in UTF-8 or UTF-16, without its byte-order mark and with LF line ends. */
  public static String read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString());
    }
  }

  /** The same for a stream, which messages call {@code name}. */
  public static String read(InputStream in, String name) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new ConfigurationException(name + " is longer than 4 MiB; is it the right file?");
    }
    try {
      String text = charset(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return text.replaceFirst("^\uFEFF", "").replaceAll("\r\n?", "\n");
    } catch (CharacterCodingException e) {
      throw new ConfigurationException(name + " is neither UTF-8 nor UTF-16; save it as UTF-8");
    }
  }

  /** Without a mark, UTF-16 shows by the zero half of a first character in ASCII. */
  private static Charset charset(byte[] bytes) {
    int start = bytes.length < 2 ? 0x0101 : ByteBuffer.wrap(bytes).getChar();
    if (start == 0xFEFF || start >> 8 == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return start == 0xFFFE || (start & 0xFF) == 0 ? StandardCharsets.UTF_16LE : UTF_8;
  }
}

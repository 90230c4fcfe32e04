package dev.sluice.engine.internal.resume;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Metadata;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Texts of any length in the stored formats: a count of bytes, then UTF-8. */
final class Texts {
  private Texts() {}

  static void write(DataOutputStream out, String... texts) throws IOException {
    for (String text : texts) {
      byte[] bytes = text.getBytes(UTF_8);
      out.writeInt(bytes.length);
      out.write(bytes);
    }
  }

  static String read(DataInputStream in) throws IOException {
    int length = in.readInt();
    byte[] bytes = in.readNBytes(Math.max(0, length));
    if (bytes.length != length) {
      throw new IOException("a stored text is damaged");
    }
    return new String(bytes, UTF_8);
  }

  /** Without the length, which depends on the bytes that go with it. */
  static void write(DataOutputStream out, Metadata metadata) throws IOException {
    write(out, metadata.name(), metadata.contentType().orElse(""));
    out.writeInt(metadata.attributes().size());
    for (Map.Entry<String, String> attribute : metadata.attributes().entrySet()) {
      write(out, attribute.getKey(), attribute.getValue());
    }
  }

  static Metadata readMetadata(DataInputStream in) throws IOException {
    Metadata metadata = Metadata.named(read(in));
    String type = read(in);
    var attributes = new HashMap<String, String>();
    for (int left = in.readInt(); left > 0; left--) {
      attributes.put(read(in), read(in));
    }
    return metadata.withContentType(type.isEmpty() ? null : type).withAttributes(attributes);
  }
}

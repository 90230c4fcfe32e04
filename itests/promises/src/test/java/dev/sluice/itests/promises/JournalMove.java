package dev.sluice.itests.promises;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.TreeMap;
import java.util.UUID;
import java.util.zip.CRC32;

/**
 * Makes a journal of version 1 fit a copy of its job. A journal holds absolute paths and the time
 * at which the source's inode changed, and no copy keeps those. So they are replaced with what the
 * release would have written here, and every other byte stays. This class states the released
 * format, and must not follow the engine when that changes.
 */
final class JournalMove {
  private static final long MAGIC_AND_VERSION = 0x534C4A4E_00000001L;

  private JournalMove() {}

  /** Moves the one journal in a folder, and the results that wait for a join. */
  static void to(Path journals, Path source, Path sink) throws IOException {
    Path results = Files.isDirectory(sink) ? sink : sink.getParent();
    String key = digest("file:" + source + "\0file:" + sink);
    String location = source.toUri().toString();
    String version =
        new TreeMap<>(Files.readAttributes(source, "unix:size,lastModifiedTime,ctime"))
            .values()
            .toString();

    Path recorded = Releases.filesIn(journals).findAny().orElseThrow();
    ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(recorded));
    Files.delete(recorded);
    assertThat(in.getLong()).isEqualTo(MAGIC_AND_VERSION);
    try (var out =
        new DataOutputStream(Files.newOutputStream(journals.resolve(key + ".journal")))) {
      out.writeLong(MAGIC_AND_VERSION);
      ByteBuffer head = nextRecord(in);
      String recipe = nextText(head);
      nextText(head);
      writeRecord(out, recipe, results.toString(), head);
      while (in.hasRemaining()) {
        ByteBuffer checkpoint = nextRecord(in);
        nextText(checkpoint);
        nextText(checkpoint);
        writeRecord(out, location, version, checkpoint);
      }
    }

    for (Path file : Releases.filesIn(results).toList()) {
      if (file.toString().endsWith(".resume")) {
        Files.move(file, results.resolve(".sluice-" + key + "-" + digest(location) + ".resume"));
      }
    }
  }

  /** A record follows its length and its CRC-32. */
  private static ByteBuffer nextRecord(ByteBuffer in) {
    var record = new byte[in.getInt()];
    int checksum = in.getInt();
    in.get(record);
    assertThat(checksum(record)).isEqualTo(checksum);
    return ByteBuffer.wrap(record);
  }

  private static String nextText(ByteBuffer in) {
    var text = new byte[in.getInt()];
    in.get(text);
    return new String(text, UTF_8);
  }

  private static void writeRecord(DataOutputStream out, String one, String two, ByteBuffer rest)
      throws IOException {
    var bytes = new ByteArrayOutputStream();
    var record = new DataOutputStream(bytes);
    for (byte[] text : new byte[][] {one.getBytes(UTF_8), two.getBytes(UTF_8)}) {
      record.writeInt(text.length);
      record.write(text);
    }
    while (rest.hasRemaining()) {
      record.write(rest.get());
    }
    out.writeInt(bytes.size());
    out.writeInt(checksum(bytes.toByteArray()));
    bytes.writeTo(out);
  }

  private static int checksum(byte[] bytes) {
    var crc = new CRC32();
    crc.update(bytes);
    return (int) crc.getValue();
  }

  private static String digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().replace("-", "");
  }
}

package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.input.TeeInputStream;

/**
 * The earlier files of a tar archive, which a hard link repeats. An archive that lies in a file is
 * read there again. Of any other, the start is kept in a spool.
 */
final class LinkTargets implements AutoCloseable {
  private static final long MAX_KEPT_BYTES = 256 << 20;
  private static final int MAX_NAME_CHARACTERS = 8 << 20;

  private record Stretch(long start, long length) {}

  private final Metadata metadata;
  private final Options options;
  private final Payload archive;
  private final Map<String, Stretch> files = new HashMap<>();
  private final long most;
  private long characters;
  private long repeated;

  LinkTargets(ByteStream input, Options options, Spooler spooler) {
    this.metadata = input.metadata();
    this.options = options;
    Optional<Payload> file = input.stored().flatMap(Stored::open);
    this.archive = file.orElseGet(spooler::create);
    this.most = file.isPresent() ? 0 : Math.min(MAX_KEPT_BYTES, spooler.diskQuota() / 64);
  }

  /** The archive's bytes, which must all be read through this. */
  InputStream keeping(InputStream bytes) {
    return new TeeInputStream(
        bytes,
        new OutputStream() {
          @Override
          public void write(int one) {
            write(new byte[] {(byte) one}, 0, 1);
          }

          @Override
          public void write(byte[] read, int offset, int length) {
            if (archive instanceof Spool kept && kept.length() < most) {
              kept.append(ByteBuffer.wrap(Arrays.copyOfRange(read, offset, offset + length)));
            }
          }
        });
  }

  void note(String name, long start, long length) {
    String key = Entries.tidy(name);
    characters += key.length() + 50;
    if (characters < MAX_NAME_CHARACTERS) {
      files.put(key, new Stretch(start, length));
    } else {
      files.remove(key);
    }
  }

  /** The bytes of an earlier file, if they can still be had. */
  Optional<Payload> find(String name) {
    return Optional.ofNullable(files.get(Entries.tidy(name)))
        .filter(file -> file.start + file.length <= archive.length())
        .map(file -> archive.slice(file.start, file.length));
  }

  /** Counts a file that is given once more, after so many bytes of the archive. */
  Payload repeat(Payload file, long position) {
    repeated += file.length();
    if (repeated > Entries.allowance(metadata, position, options)) {
      throw new StreamException(
          "its hard links would unpack like a zip bomb; raise ratio= to allow that");
    }
    return file;
  }

  @Override
  public void close() {
    archive.close();
  }
}

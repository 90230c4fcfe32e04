package dev.sluice.engine.internal.resume;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.file.Durable;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The {@link Rejects} of one stream, in a file that its {@link Checkpoint}s point into. The file is
 * made for the first of them, and is open only while it is in use.
 */
final class KeptRejects {
  private final Path path;
  private long end;
  private boolean unforced;

  /** What lies beyond {@code end} is overwritten. */
  KeptRejects(Path path, long end) {
    this.path = path;
    this.end = end;
  }

  synchronized long end() {
    return end;
  }

  synchronized void append(List<Payload> entries) {
    if (entries.isEmpty()) {
      return;
    }
    try {
      if (!Files.exists(path)) {
        Durable.create(path, ByteBuffer.allocate(0));
      }
      try (var file = FileChannel.open(path, CREATE, WRITE)) {
        OutputStream out = Channels.newOutputStream(file.position(end));
        for (Payload each : entries) {
          ByteStreams.asInputStream(each.open(Metadata.named("rejects"))).transferTo(out);
        }
        end = file.position();
        unforced = true;
      }
    } catch (IOException e) {
      throw OutageException.at("cannot keep the rejects in " + path, e);
    }
  }

  synchronized void force() throws IOException {
    if (unforced) {
      try (var file = FileChannel.open(path, WRITE)) {
        file.force(false);
      }
      unforced = false;
    }
  }

  Payload between(long from, long to) {
    return new Payload() {
      @Override
      public long length() {
        return to - from;
      }

      @Override
      public ByteBuffer read(long position, int most) {
        ByteBuffer chunk = ByteBuffer.allocate((int) Math.min(most, length() - position));
        try (var file = FileChannel.open(path, READ)) {
          if (file.read(chunk, from + position) <= 0) {
            throw new EOFException("it is too short");
          }
          return chunk.flip();
        } catch (IOException e) {
          throw StreamException.in("cannot read the rejects in " + path, e);
        }
      }

      @Override
      public void close() {}
    };
  }
}

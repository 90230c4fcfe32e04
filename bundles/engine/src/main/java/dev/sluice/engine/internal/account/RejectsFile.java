package dev.sluice.engine.internal.account;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Payload;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.file.Durable;
import dev.sluice.kit.log.Warnings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Adds rejects to the end of one file, so that it can be a source: a header stands in it once, and
 * a last line without its end does not run into the next.
 */
public record RejectsFile(Path path) implements Rejects.Keeper {
  private static final Warnings GLUED = new Warnings(RejectsFile.class, "rejects");

  /** Routes may share a file. */
  private static final Object TURN = new Object();

  private static final int SAMPLE = 1024;
  private static final String BOM = "\u00ef\u00bb\u00bf";

  /** The job's file of rejects, if it has named one. */
  public static Optional<RejectsFile> of(PipelineSpec spec) {
    return named(spec).flatMap(RejectsFile::at);
  }

  /** The sink that it has named instead, such as a folder. */
  public static Optional<Endpoint> sinkOf(PipelineSpec spec) {
    return named(spec).filter(sink -> at(sink).isEmpty());
  }

  private static Optional<Endpoint> named(PipelineSpec spec) {
    return spec.rejects()
        .filter(own -> spec.depth() == 0)
        .map(text -> Endpoint.parse(text, spec.base()));
  }

  private static Optional<RejectsFile> at(Endpoint sink) {
    return Optional.of(sink)
        .filter(file -> file.scheme().equals("file") && !file.path().endsWith("/"))
        .map(file -> file.base().resolve(file.path()))
        .filter(file -> !Files.isDirectory(file))
        .map(RejectsFile::new);
  }

  @Override
  public void keep(Metadata stream, List<Payload> entries) {
    synchronized (TURN) {
      try {
        if (!Files.exists(path)) {
          Durable.create(path, ByteBuffer.allocate(0));
        }
        try (var file = FileChannel.open(path, CREATE, READ, WRITE)) {
          append(file, stream, entries);
        }
      } catch (IOException | UncheckedIOException e) {
        throw OutageException.at("cannot write the rejects to " + path, e);
      }
    }
  }

  private void append(FileChannel file, Metadata stream, List<Payload> entries) throws IOException {
    long before = file.size();
    try {
      file.position(before);
      int last = before == 0 ? '\n' : read(file, before - 1, 1).get();
      if (last != '\n' && last != '\r' && last != 0) {
        warn(stream, "the rejects before it end without a newline, so one is added");
        write(file, ByteBuffer.wrap(new byte[] {'\n'}));
      }
      var first = new AtomicBoolean(true);
      Rejects.read(
          entries,
          entry -> {
            Payload bytes = entry.bytes();
            long header = Attribute.HEADER.of(entry.metadata()).orElse(0L);
            long start = startsWith(file, bytes.slice(0, header)) ? header : 0;
            if (before > 0 && first.getAndSet(false)) {
              warnIfUnlike(file, entry, start < header);
            }
            warnIfGlued(file, entry, stream);
            Rejects.copy(bytes.slice(start, bytes.length() - start), chunk -> write(file, chunk));
          });
      if (Files.isRegularFile(path)) {
        file.force(false);
      }
    } catch (IOException | RuntimeException e) {
      file.truncate(before);
      throw e;
    }
  }

  /** Whole documents cannot be told apart again once they lie end to end. */
  private void warnIfGlued(FileChannel file, Rejects.Entry entry, Metadata stream) {
    Metadata own = entry.metadata();
    Payload bytes = entry.bytes();
    if ((Origin.part(own) == 0 || !own.name().equals(stream.name()))
        && bytes.length() > 0
        && read(file, 0, 1).hasRemaining()) {
      try {
        UTF_8
            .newDecoder()
            .decode(
                bytes.read(0, (int) Math.min(SAMPLE, bytes.length())),
                CharBuffer.allocate(SAMPLE),
                false)
            .throwException();
      } catch (CharacterCodingException binary) {
        warn(own, "it is not text");
      } catch (BufferUnderflowException text) {
        // All of the sample is text.
      }
    }
  }

  /** The file is no source if its streams differ in their header, or only some are UTF-16. */
  private void warnIfUnlike(FileChannel file, Rejects.Entry entry, boolean ownHeader) {
    Payload bytes = entry.bytes();
    if (ownHeader) {
      warn(entry.metadata(), "its header differs");
    } else if (bytes.length() > 0
        && text(read(file, 0, SAMPLE)).contains("\0")
            != text(bytes.read(0, (int) Math.min(SAMPLE, bytes.length()))).contains("\0")) {
      warn(entry.metadata(), "their encodings differ");
    }
  }

  private void warn(Metadata input, String reason) {
    GLUED.log(
        "%s follows other rejects in %s, and %s; name a folder, as in bad/, to keep them apart"
            .formatted(Origin.path(input), path, reason));
  }

  private static boolean startsWith(FileChannel file, Payload header) {
    var own = ByteBuffer.allocate((int) header.length());
    Rejects.copy(header, own::put);
    // Each byte may be the end of a line that is twice as long in the file.
    return plain(read(file, 0, 2 * own.capacity() + BOM.length())).startsWith(plain(own.flip()));
  }

  /** Without what depends on the program that saved it. */
  private static String plain(ByteBuffer bytes) {
    String text = text(bytes).replace("\r\n", "\n");
    return text.startsWith(BOM) ? text.substring(BOM.length()) : text;
  }

  private static String text(ByteBuffer bytes) {
    return ISO_8859_1.decode(bytes).toString();
  }

  private static ByteBuffer read(FileChannel file, long position, int most) {
    ByteBuffer bytes = ByteBuffer.allocate(most);
    try {
      while (bytes.hasRemaining() && file.read(bytes, position + bytes.position()) > 0) {}
      return bytes.flip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(FileChannel file, ByteBuffer bytes) {
    try {
      while (bytes.hasRemaining()) {
        file.write(bytes);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

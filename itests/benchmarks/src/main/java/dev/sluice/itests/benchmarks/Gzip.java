package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;

/** Whole processes that compress 1 GiB of made-up text at level 6, from a file to a file. */
final class Gzip {
  private static final long MIBS = Long.getLong("gzip.mibs", 1024);
  private static final Path TEXT = Benchmarks.SCRATCH.resolve("text-" + MIBS);
  private static final Path PACKED = Benchmarks.SCRATCH.resolve("text.gz");
  private static final String PIPE =
      "$SLUICE pipe " + TEXT.getFileName() + " split:lines gzip join text.gz";

  private Gzip() {}

  static double local() throws IOException {
    return rate(sluice -> PIPE);
  }

  /** The workers are running before the clock starts, as they would be in use. */
  static double overWorkers() throws IOException {
    return rate(
        sluice ->
            PIPE + " --workers " + sluice.worker().address() + "," + sluice.worker().address());
  }

  static double pigz() throws IOException {
    return rate(sluice -> "pigz -6 < " + TEXT.getFileName() + " > text.gz");
  }

  static double parallel() throws IOException {
    return rate(sluice -> "parallel --pipe -k gzip -6 < " + TEXT.getFileName() + " > text.gz");
  }

  static Path text() throws IOException {
    return Files.exists(TEXT)
        ? TEXT
        : Files.move(writeText(Benchmarks.SCRATCH.resolve("text.part")), TEXT);
  }

  private static double rate(Function<Sluice, String> command) throws IOException {
    long expected = checksum(Files.newInputStream(text()));
    try (var sluice = new Sluice(Benchmarks.SCRATCH).env("SLUICE_JAVA_OPTS", "")) {
      String script = command.apply(sluice);
      long start = System.nanoTime();
      Run run = sluice.shell(script);
      run.process().onExit().join();
      double seconds = (System.nanoTime() - start) / 1e9;
      run.expectExit(0);
      // The system's gunzip reads many members, which the JDK's may give up on.
      Process gunzip = new ProcessBuilder("gunzip").redirectInput(PACKED.toFile()).start();
      if (checksum(gunzip.getInputStream()) != expected) {
        throw new IOException("the output of \"" + script + "\" is wrong");
      }
      Files.delete(PACKED);
      return MIBS / seconds;
    }
  }

  private static long checksum(InputStream bytes) throws IOException {
    try (var in = new CheckedInputStream(bytes, new CRC32())) {
      in.transferTo(OutputStream.nullOutputStream());
      return in.getChecksum().getValue();
    }
  }

  /** Lines of words whose frequencies fall off as those of a language do. */
  private static Path writeText(Path file) throws IOException {
    var random = new SplittableRandom(1);
    var words = new byte[20_000][];
    Arrays.setAll(
        words,
        rank ->
            random
                .ints(2 + random.nextInt(rank < 100 ? 3 : 9), 'a', 'z' + 1)
                .mapToObj(Character::toString)
                .collect(Collectors.joining())
                .getBytes(UTF_8));
    ByteBuffer block = ByteBuffer.allocate(1 << 20);
    try (OutputStream out = Files.newOutputStream(file)) {
      for (long mib = 0; mib < MIBS; mib++) {
        for (block.clear(); block.remaining() > 16; ) {
          block
              .put(words[(int) Math.pow(words.length, random.nextDouble()) - 1])
              .put((byte) (random.nextInt(12) == 0 ? '\n' : ' '));
        }
        out.write(block.array());
      }
    }
    return file;
  }
}

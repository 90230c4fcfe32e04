package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.Async;
import dev.sluice.protocol.pimp.internal.buffer.Buffer;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Notes in the store which jobs this gateway is writing, so that its successor can fail those that
 * a crash leaves open. A gateway is known by a file in its home, which it keeps locked while it
 * lives. So the jobs of a running gateway, and of one with another home, are never touched.
 */
final class OpenJobs {
  private static final Logger LOG = System.getLogger(OpenJobs.class.getName());
  private static final String REASON = "the gateway that was writing the job stopped unexpectedly";
  private static final byte[] VERSION = {1};
  private static final Duration KEPT = Duration.ofDays(30);
  private static final int PAGE = 256;

  /** A reader between two polls gets this long to learn how its job has ended. */
  private static final Duration LINGER = Duration.ofSeconds(1);

  /** This process as a writer to one store. It outlasts a restart of the service. */
  record Writer(Path file, FileChannel lock) {
    static Writer in(Path folder) throws IOException {
      Path file = Files.createDirectories(folder).resolve(UUID.randomUUID().toString());
      var lock = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      lock.lock();
      return new Writer(file, lock);
    }
  }

  private final Store store;
  private final Writer writer;
  private volatile Instant lastEnded = Instant.EPOCH;

  OpenJobs(Store store, Writer writer) {
    this.store = store;
    this.writer = writer;
  }

  /** Nothing waits for the note: the store takes it along with the job's first chunk. */
  void begun(UUID job) {
    store.commit(new Batch().put(prefix(writer.file()) + job, VERSION, Instant.now().plus(KEPT)));
  }

  void ended(UUID job) {
    lastEnded = Instant.now();
    store.commit(new Batch().deleteAll(prefix(writer.file()) + job));
  }

  /** Blocks while readers may still be fetching the end of a job. */
  void linger() {
    Async.after(Duration.between(Instant.now(), lastEnded.plus(LINGER))).join();
  }

  /** Fails the jobs of this home's dead gateways. Blocks. */
  void failAbandoned(Buffer buffer) throws IOException {
    try (Stream<Path> files = Files.list(writer.file().resolveSibling(""))) {
      for (Path other : files.filter(file -> !file.equals(writer.file())).toList()) {
        try (var channel = FileChannel.open(other, StandardOpenOption.WRITE)) {
          if (channel.tryLock() != null) {
            failAll(prefix(other), buffer);
            Files.delete(other);
          }
        } catch (NoSuchFileException | OverlappingFileLockException e) {
          LOG.log(Level.DEBUG, "another gateway has " + other, e);
        }
      }
    }
  }

  private void failAll(String prefix, Buffer buffer) {
    long failed = 0;
    for (Optional<String> from = Optional.of(prefix); from.isPresent(); ) {
      Store.Page page = Async.await(store.list(prefix, from.get(), PAGE, PAGE));
      List<CompletableFuture<Boolean>> failing =
          page.entries().stream()
              .map(note -> UUID.fromString(note.key().substring(prefix.length())))
              .map(job -> buffer.fail(job, REASON))
              .toList();
      failed += failing.stream().filter(Async::await).count();
      from = page.next();
    }
    Async.await(store.commit(new Batch().deleteAll(prefix)));
    if (failed > 0) {
      LOG.log(Level.WARNING, "pimp: jobs that a crash left open have now failed: {0}", failed);
    }
  }

  private static String prefix(Path writer) {
    return "writer/" + writer.getFileName() + "/";
  }
}

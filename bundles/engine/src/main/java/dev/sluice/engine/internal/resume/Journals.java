package dev.sluice.engine.internal.resume;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.OutageException;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The folder of a home's journals. */
public final class Journals {
  private static final Logger LOG = System.getLogger(Journals.class.getName());
  private static final Duration EXPIRY = Duration.ofDays(14);
  private static final String SUFFIX = ".journal";

  private final Path folder;
  private Instant nextSweep = Instant.MIN;

  public Journals(Path folder) {
    this.folder = folder;
  }

  /** Opens a job's journal, or begins one. Blocks. */
  public Journal open(Job job) throws IOException {
    Files.createDirectories(folder);
    sweep();
    JournalFile file =
        JournalFile.lock(folder.resolve(job.key() + SUFFIX))
            .orElseThrow(() -> new OutageException("the same job is running already", null));
    try {
      return new Journal(job, file, folder);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  public static ConfigurationException refusal(String reason) {
    return new ConfigurationException("the job cannot be resumed: " + reason);
  }

  private synchronized void sweep() throws IOException {
    Instant now = Instant.now();
    if (now.isBefore(nextSweep)) {
      return;
    }
    nextSweep = now.plus(Duration.ofHours(1));
    try (DirectoryStream<Path> journals = Files.newDirectoryStream(folder, "*" + SUFFIX)) {
      for (Path journal : journals) {
        try {
          if (Files.getLastModifiedTime(journal).toInstant().plus(EXPIRY).isBefore(now)) {
            expire(journal);
          }
        } catch (IOException | ConfigurationException e) {
          LOG.log(Level.DEBUG, "cannot expire " + journal, e);
        }
      }
    }
  }

  private static void expire(Path journal) throws IOException {
    Optional<JournalFile> unused = JournalFile.lock(journal);
    if (unused.isPresent()) {
      try (JournalFile file = unused.get()) {
        Journal.expire(file, String.valueOf(journal.getFileName()).replace(SUFFIX, ""));
      }
    }
  }
}

package dev.sluice.engine.internal.resume;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.naming.NameTable;
import dev.sluice.engine.internal.naming.Outlet;
import dev.sluice.kit.WorkFiles;
import java.io.DataInputStream;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The journal of one job, saved each second. Its first record has the job's recipe and the folder
 * of its {@link KeptResults}; the rest are {@link Checkpoint}s.
 */
public final class Journal {
  private static final Logger LOG = System.getLogger(Journal.class.getName());
  private static final Duration INTERVAL = Duration.ofSeconds(1);

  private record Earlier(Checkpoint checkpoint, NameTable.Owner owner) {}

  private final Job job;
  private final JournalFile file;
  private final Path results;
  private final Map<String, Earlier> past = new ConcurrentHashMap<>();
  private final List<Earlier> withNames = new ArrayList<>();
  private final Set<Progress> underWay = ConcurrentHashMap.newKeySet();

  /** The streams of which some parts are done, but not all. */
  private final Set<String> midway = ConcurrentHashMap.newKeySet();

  private final AtomicBoolean restored = new AtomicBoolean();
  private boolean empty;
  private boolean broken;
  private boolean closed;

  /** Reads what earlier runs have noted. The caller closes the file if this fails. */
  Journal(Job job, JournalFile file, Path home) throws IOException {
    this.job = job;
    this.file = file;
    this.results = job.outputFolder().orElse(home);
    Optional<DataInputStream> head = file.next();
    if (head.isPresent()) {
      boolean same = Texts.read(head.get()).equals(job.recipe());
      Path folder = Path.of(Texts.read(head.get()));
      if (same && folder.equals(results)) {
        load();
      } else {
        LOG.log(
            Level.WARNING, "the job's steps have changed since it last ran, so it starts afresh");
        deleteResults(folder, job.key());
        head = Optional.empty();
      }
    }
    if (head.isEmpty()) {
      file.clear();
      file.append(out -> Texts.write(out, job.recipe(), results.toString()));
    }
    empty = past.isEmpty();
    Async.repeat(() -> Async.after(INTERVAL).thenCompose(unused -> Async.blocking(this::tick)));
  }

  /** Finds where a stream has got to. It looks at the disk. */
  public Progress begin(String name, Stored input) {
    String stream = input.location();
    Path kept = results.resolve(resultsName(job.key(), Job.digest(List.of(stream))));
    Path rejects = results.resolve(resultsName(job.key(), Job.digest(List.of(stream, "rejects"))));
    Earlier before = past.remove(stream);
    Progress progress;
    if (before != null && holds(before.checkpoint(), name, input, kept, rejects)) {
      progress = new Progress(this, before.checkpoint(), true, before.owner(), kept, rejects);
    } else {
      Optional.ofNullable(before).ifPresent(stale -> stale.owner().leave());
      progress =
          new Progress(
              this,
              new Checkpoint(stream, input.version(), true),
              false,
              newOwner(),
              kept,
              rejects);
    }
    underWay.add(progress);
    return progress;
  }

  /** Tells a sink, once, of the names that earlier runs have given. */
  public void restoreNames(Outlet outlet) {
    if (!restored.getAndSet(true)) {
      for (Earlier each : withNames) {
        outlet.restore(each.owner(), each.checkpoint().names);
        each.checkpoint().names.clear();
      }
      withNames.clear();
    }
  }

  /** Saves, and tells whether a later run has to carry on in the middle of some stream. Blocks. */
  public boolean hasStreamsMidway() {
    save();
    return !midway.isEmpty();
  }

  /** Saves and closes. The journal of a job that is {@code finished}, or has done nothing, goes. */
  public synchronized void close(boolean finished) {
    if (closed) {
      return;
    }
    save();
    closed = true;
    try (file) {
      for (Progress progress : underWay) {
        progress.release(true);
      }
      if (finished || empty) {
        deleteResults(results, job.key());
        file.delete();
      }
    } catch (IOException | StreamException e) {
      LOG.log(Level.WARNING, "cannot clear the job's journal away: " + StreamException.describe(e));
    }
  }

  /** Deletes a journal that no job has come back to, and its results. */
  static void expire(JournalFile file, String key) throws IOException {
    Optional<DataInputStream> head = file.next();
    if (head.isPresent()) {
      Texts.read(head.get());
      deleteResults(Path.of(Texts.read(head.get())), key);
    }
    file.delete();
  }

  /** Whether the results lie on the sink's volume. */
  boolean isBesideTheSink() {
    return job.outputFolder().isPresent();
  }

  /**
   * Tells whether all is saved. After a failure it saves no more, since each record builds on the
   * one before. The job goes on.
   */
  synchronized boolean save() {
    if (closed || broken) {
      return !broken;
    }
    try {
      List<Progress> over = new ArrayList<>();
      boolean any = false;
      for (Progress progress : underWay) {
        any |= progress.saveTo(file);
        if (progress.isOver()) {
          over.add(progress);
        }
      }
      if (any) {
        file.force();
      }
      for (Progress progress : over) {
        underWay.remove(progress);
        progress.release(midway.contains(progress.stream()));
      }
    } catch (IOException | RuntimeException e) {
      broken = true;
      LOG.log(Level.WARNING, "cannot keep the job's journal up: " + StreamException.describe(e));
    }
    return !broken;
  }

  void saved(Checkpoint checkpoint) {
    empty &= !checkpoint.done && checkpoint.mark.parts() == 0;
    if (checkpoint.done || checkpoint.mark.parts() == 0) {
      midway.remove(checkpoint.stream);
    } else {
      midway.add(checkpoint.stream);
    }
  }

  private synchronized boolean tick() {
    save();
    return !closed;
  }

  private void load() throws IOException {
    var sums = new LinkedHashMap<String, Checkpoint>();
    for (Optional<DataInputStream> next = file.next(); next.isPresent(); next = file.next()) {
      Checkpoint checkpoint = Checkpoint.readFrom(next.get());
      sums.merge(checkpoint.stream, checkpoint, Checkpoint::then);
      saved(checkpoint);
    }
    sums.forEach((stream, sum) -> withNames.add(new Earlier(sum, newOwner())));
    withNames.forEach(each -> past.put(each.checkpoint().stream, each));
    long done = sums.values().stream().filter(sum -> sum.done).count();
    if (done > 0) {
      LOG.log(
          Level.WARNING,
          "carrying on, and skipping what is done unless it has changed: "
              + done
              + (done == 1 ? " stream" : " streams"));
    }
  }

  /** Tells whether earlier work on a stream still counts, and says so. */
  private static boolean holds(
      Checkpoint earlier, String name, Stored input, Path kept, Path rejects) {
    if (!earlier.version.equals(input.version())) {
      LOG.log(Level.WARNING, name + " has changed since the job last ran, so it starts afresh");
      return false;
    }
    if ((!earlier.done && kept.toFile().length() < earlier.kept)
        || rejects.toFile().length() < earlier.rejectsTo) {
      LOG.log(Level.WARNING, "the results in " + kept + " are gone, so " + name + " starts afresh");
      return false;
    }
    if (!earlier.done && earlier.mark.parts() > 0) {
      LOG.log(Level.WARNING, name + " carries on after part " + earlier.mark.parts());
    }
    return true;
  }

  private static String resultsName(String job, String stream) {
    return WorkFiles.name(job + "-" + stream, "resume");
  }

  private NameTable.Owner newOwner() {
    return new NameTable.Owner(job.spec().namesByOrigin());
  }

  private static void deleteResults(Path folder, String job) throws IOException {
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, resultsName(job, "*"))) {
        for (Path kept : files) {
          Files.deleteIfExists(kept);
        }
      }
    }
  }
}

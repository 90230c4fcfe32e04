package dev.sluice.engine.internal.resume;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.OutageException;
import dev.sluice.engine.internal.naming.CommittedName;
import dev.sluice.engine.internal.naming.Delivery;
import dev.sluice.engine.internal.naming.NameOwner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One stream of a resumable job: what earlier runs have done of it, and what this run has done that
 * its {@link Journal} is yet to write. Only whole parts count. Any thread may call.
 */
public final class Progress {
  private final Checkpoint earlier;
  private final NameOwner owner;
  private final Path resultsFile;
  private final Journal journal;
  private final List<CommittedName> committedNames = new ArrayList<>();
  private final List<String> refusals = new ArrayList<>();
  private @Nullable Checkpoint unsaved;
  private @Nullable KeptResults results;
  private boolean known;
  private Mark mark;
  private long written;
  private boolean ended;

  /** A stream is {@code known} if {@code earlier} comes from the journal. */
  Progress(Journal journal, Checkpoint earlier, boolean known, NameOwner owner, Path resultsFile) {
    this.journal = journal;
    this.earlier = earlier;
    this.known = known;
    this.owner = owner;
    this.resultsFile = resultsFile;
    this.mark = earlier.mark;
    this.written = mark.written();
    owner.reportTo(this::noteName);
  }

  /** Where earlier runs got to. */
  public Mark start() {
    return earlier.mark;
  }

  public boolean wasDone() {
    return earlier.done;
  }

  public List<String> missingEarlier() {
    return earlier.missing;
  }

  public List<Omission> omittedEarlier() {
    return earlier.omissions;
  }

  public Optional<Metadata> wholeEarlier() {
    return Optional.ofNullable(earlier.whole);
  }

  /** Whether the results lie on the sink's volume. */
  public boolean isBesideTheSink() {
    return journal.job().outputFolder().isPresent();
  }

  /** The way into a sink, in which the stream has the names that it had. */
  public Delivery deliverTo(Sink sink, Metadata input) {
    journal.restoreNames(sink);
    return Delivery.to(sink, input, owner, journal.job().spec().namesByOrigin());
  }

  /** Opens the file for the results of a split that has a join. Blocks. */
  public synchronized KeptResults keepResults() throws IOException {
    if (ended) {
      throw new CancelledException("the stream has ended");
    }
    results = new KeptResults(resultsFile, earlier.mark.kept());
    return results;
  }

  public synchronized void describedAs(Metadata whole) {
    unsaved().whole = whole;
  }

  /** Notes that the sink has taken a result of the part under way. */
  public synchronized void written() {
    written++;
  }

  /** Notes that the sink has refused one, and the policy has let it go. */
  public synchronized void refused(String description) {
    refusals.add(description);
  }

  /** Notes the next part, whose results have all been kept or committed. */
  public synchronized void partEnded(
      long length, boolean failed, List<String> missing, List<Omission> omissions) {
    if (ended) {
      return;
    }
    mark =
        new Mark(
            mark.parts() + 1,
            mark.failed() + (failed ? 1 : 0),
            mark.position() + length,
            results == null ? 0 : results.length(),
            written,
            mark.refused() + refusals.size());
    Checkpoint next = unsaved();
    next.missing.addAll(missing);
    next.missing.addAll(refusals);
    next.omissions.addAll(omissions);
    refusals.clear();
    // What lies behind a join is written again by each run, so its names count only at the end.
    if (results == null) {
      next.committedNames.addAll(committedNames);
      committedNames.clear();
    }
  }

  /** Has the next run start afresh, since carrying on could only fail in the same way. */
  public synchronized void discard() {
    known = false;
    unsaved = null;
    mark = Mark.START;
    unsaved();
    ended = true;
  }

  /** Completes once the results are on disk, and the journal knows that there are no more. */
  public CompletableFuture<Void> saveResults(KeptResults kept) {
    return Async.blocking(
        () -> {
          kept.force();
          journal.save();
          if (journal.isBroken()) {
            // A later run would go by an older record, and cut the file that the sink has linked.
            throw new OutageException("the job's journal cannot be written", null);
          }
          return null;
        });
  }

  /** Notes the outcome of the stream's transfer. */
  public synchronized void end(Transfer transfer, boolean committed) {
    if (committed && !earlier.done) {
      Checkpoint last = unsaved();
      last.done = true;
      last.missing.clear();
      last.missing.addAll(transfer.missing());
      last.omissions.clear();
      last.omissions.addAll(transfer.omissions());
      last.committedNames.addAll(committedNames);
    } else if (unsaved != null && !unsaved.missing.isEmpty()) {
      // What has ended the transfer, such as Ctrl-C, may be why those parts failed.
      unsaved = null;
    }
    ended = true;
  }

  /** Writes what is unsaved, after the results that it counts. Tells whether there was anything. */
  boolean saveTo(JournalFile file) throws IOException {
    Checkpoint next;
    KeptResults kept;
    synchronized (this) {
      next = unsaved;
      kept = results;
      unsaved = null;
      if (next == null) {
        return false;
      }
      next.mark = mark;
    }
    if (kept != null && !next.done) {
      kept.force();
    }
    file.append(next::writeTo);
    journal.saved(next);
    return true;
  }

  synchronized boolean isOver() {
    return ended && unsaved == null;
  }

  /** Closes the results, and deletes them unless a later run needs them. */
  synchronized void release(boolean needed) throws IOException {
    if (results != null) {
      results.close();
    }
    if (!needed && (results != null || earlier.mark.kept() > 0)) {
      Files.deleteIfExists(resultsFile);
    }
  }

  String stream() {
    return earlier.stream;
  }

  private synchronized void noteName(CommittedName committed) {
    committedNames.add(committed);
  }

  private Checkpoint unsaved() {
    if (unsaved == null) {
      unsaved = new Checkpoint(earlier.stream, earlier.version, !known);
      known = true;
    }
    return unsaved;
  }
}

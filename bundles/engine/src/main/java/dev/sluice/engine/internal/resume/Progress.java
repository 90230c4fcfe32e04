package dev.sluice.engine.internal.resume;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Join;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import dev.sluice.engine.internal.flow.Ledger;
import dev.sluice.engine.internal.flow.Mark;
import dev.sluice.engine.internal.flow.Past;
import dev.sluice.engine.internal.flow.Report;
import dev.sluice.engine.internal.naming.NameTable;
import dev.sluice.engine.internal.naming.Outlet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One stream of a resumable job: what earlier runs have done of it, and what its ledger has told of
 * this run that the {@link Journal} is yet to write. Only whole parts count. Any thread may call.
 */
public final class Progress implements Past, Ledger.Listener {
  private final Journal journal;
  private final Checkpoint earlier;
  private final NameTable.Owner owner;
  private final Path resultsFile;
  private final KeptRejects rejects;
  private final List<NameTable.Given> names = new ArrayList<>();
  private @Nullable Checkpoint unsaved;
  private volatile @Nullable KeptResults results;
  private volatile boolean gathering;
  private boolean known;
  private boolean ended;
  private Mark mark;
  private long kept;
  private long rejectsFrom;
  private long rejectsTo;
  private long allRejectsFrom;

  /** A stream is {@code known} if {@code earlier} comes from the journal. */
  Progress(
      Journal journal,
      Checkpoint earlier,
      boolean known,
      NameTable.Owner owner,
      Path resultsFile,
      Path rejectsFile) {
    this.rejects = new KeptRejects(rejectsFile, earlier.rejectsTo);
    this.rejectsFrom = earlier.rejectsFrom;
    this.rejectsTo = earlier.rejectsTo;
    this.journal = journal;
    this.earlier = earlier;
    this.known = known;
    this.owner = owner;
    this.resultsFile = resultsFile;
    this.mark = earlier.mark;
    this.kept = earlier.kept;
  }

  @Override
  public boolean isDone() {
    return earlier.done;
  }

  @Override
  public Report report() {
    Report report = new Report().add("", earlier.report);
    if (earlier.rejectsTo > earlier.rejectsFrom) {
      report.rejected(rejects.between(earlier.rejectsFrom, earlier.rejectsTo));
    }
    return report;
  }

  @Override
  public Optional<NameTable.Owner> ownerIn(Outlet outlet) {
    journal.restoreNames(outlet);
    return Optional.of(owner);
  }

  @Override
  public Mark startOf(ByteStream input) {
    if (input.metadata().isLive() && input.stored().isEmpty()) {
      throw Journals.refusal(
          "a step before its first split, such as exec, may give other bytes each time");
    }
    return earlier.mark;
  }

  @Override
  public CompletableFuture<ByteStream> join(Join join, Metadata input, Results live, boolean last) {
    Metadata before = earlier.whole;
    CompletableFuture<Metadata> whole =
        before == null
            ? live.describeWhole().thenApply(this::describedAs)
            : completedFuture(
                input
                    .withoutLength()
                    .withName(before.name())
                    .withContentType(before.contentType().orElse(null)));
    gathering = last && join.isVerbatim() && journal.isBesideTheSink();
    return Async.blocking(this::keepResults)
        .thenCompose(
            file ->
                whole.thenCompose(
                    metadata ->
                        gathering
                            ? gather(metadata, live, file)
                            : completedFuture(join.join(metadata, file.replayThenKeep(live)))));
  }

  @Override
  public long gathered() {
    KeptResults file = results;
    return gathering && file != null ? file.length() : 0;
  }

  @Override
  public synchronized void partPassed(Mark now, Report ofThePart) {
    if (ended) {
      return;
    }
    rejects.append(ofThePart.rejects());
    rejectsTo = rejects.end();
    KeptResults file = results;
    mark = now;
    kept = file == null ? kept : file.length();
    Checkpoint next = unsaved();
    next.report.add("", ofThePart);
    // What lies behind a join is written again by each run, so its names count only at the end.
    if (file == null) {
      next.names.addAll(names);
      names.clear();
    }
  }

  /** Has the next run start afresh. */
  @Override
  public synchronized void partsVoid() {
    known = false;
    unsaved = null;
    mark = Mark.START;
    kept = 0;
    rejectsFrom = rejectsTo;
    unsaved();
    ended = true;
  }

  @Override
  public synchronized void named(NameTable.Given name) {
    names.add(name);
  }

  /** Those of steps outside the first split are not kept yet, so all are written anew. */
  @Override
  public synchronized void rejected(List<Payload> entries) {
    if (!earlier.done) {
      long start = rejects.end();
      rejects.append(entries);
      allRejectsFrom = start;
    }
  }

  @Override
  public synchronized void streamEnded(Transfer transfer, @Nullable Throwable failure) {
    if (failure == null && !earlier.done) {
      Checkpoint last = unsaved();
      last.done = true;
      rejectsFrom = allRejectsFrom;
      rejectsTo = rejects.end();
      last.report = new Report();
      transfer.missing().forEach(last.report::missing);
      transfer.omissions().forEach(last.report::omitted);
      last.names.addAll(names);
    } else if (unsaved != null && !unsaved.report.missing().isEmpty()) {
      // What has ended the transfer, such as Ctrl-C, may be why those parts failed.
      unsaved = null;
    }
    ended = true;
  }

  /** Writes what is unsaved, after the results that it counts. Tells whether there was anything. */
  boolean saveTo(JournalFile file) throws IOException {
    Checkpoint next;
    synchronized (this) {
      next = unsaved;
      unsaved = null;
      if (next == null) {
        return false;
      }
      next.mark = mark;
      next.kept = kept;
      next.rejectsFrom = rejectsFrom;
      next.rejectsTo = rejectsTo;
    }
    rejects.force();
    if (results != null && !next.done) {
      results.force();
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
    if (!needed && (results != null || earlier.kept > 0)) {
      Files.deleteIfExists(resultsFile);
    }
  }

  String stream() {
    return earlier.stream;
  }

  private synchronized KeptResults keepResults() throws IOException {
    if (ended) {
      throw new CancelledException("the stream has ended");
    }
    var file = new KeptResults(resultsFile, earlier.kept);
    results = file;
    return file;
  }

  private synchronized Metadata describedAs(Metadata whole) {
    unsaved().whole = whole;
    return whole;
  }

  /** The kept results are the output, so it is written once and the sink links it. */
  private CompletableFuture<ByteStream> gather(Metadata whole, Parts live, KeptResults file) {
    return file.addAll(live)
        .thenCompose(
            unused ->
                Async.blocking(
                    () -> {
                      file.force();
                      if (!journal.save()) {
                        // A later run would go by an older record, and cut the linked file.
                        throw new OutageException("the job's journal cannot be written", null);
                      }
                      return ByteStreams.of(whole, file, 0);
                    }));
  }

  private Checkpoint unsaved() {
    if (unsaved == null) {
      unsaved = new Checkpoint(earlier.stream, earlier.version, !known);
      known = true;
    }
    return unsaved;
  }
}

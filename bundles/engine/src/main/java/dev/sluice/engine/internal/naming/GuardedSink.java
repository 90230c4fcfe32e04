package dev.sluice.engine.internal.naming;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.endpoint.NamedSink;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A sink that keeps by name, with the names that its job has used. The first stream to want a name
 * gets it. Once a finite job is over, that one is renamed too, so that the result does not depend
 * on which came first.
 */
public final class GuardedSink implements Sink {
  private static final Logger LOG = System.getLogger(GuardedSink.class.getName());
  private static final int MAX_SHOWN = 10;

  private final NamedSink sink;
  private final boolean finite;
  private final NameTable names;

  private GuardedSink(NamedSink sink, boolean finite) {
    this.sink = sink;
    this.finite = finite;
    this.names = new NameTable(sink::key, finite);
  }

  /** The sink itself, unless it keeps by name. A job is {@code finite}, and a route is not. */
  public static Sink of(Sink sink, boolean finite) {
    return sink instanceof NamedSink named ? new GuardedSink(named, finite) : sink;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return begin(stream.metadata(), new NameOwner(), false).write(stream);
  }

  Delivery begin(Metadata input, NameOwner transfer, boolean byOrigin) {
    return new NamedDelivery(sink, names, input, transfer, byOrigin, !finite);
  }

  /** Takes the names that an earlier run of the job gave to what it committed. */
  public void restore(NameOwner transfer, List<CommittedName> earlier, boolean byOrigin) {
    for (CommittedName committed : earlier) {
      names.enter(committed, transfer, byOrigin).committed = true;
      if (sink instanceof DocumentSink) {
        transfer.noteDocument(committed.name(), committed.place());
      }
    }
  }

  /** Closes without renaming anything, since a later run has more to write under these names. */
  public void suspend() {
    sink.close();
  }

  @Override
  public void close() {
    try (sink) {
      List<List<NamedEntry>> clashes = names.clashes();
      // Twice, since the name that is one's own may be free only after another has moved.
      for (int round = 0; round < 2; round++) {
        clashes.forEach(group -> group.forEach(this::qualify));
      }
      clashes.stream().limit(MAX_SHOWN).forEach(GuardedSink::report);
      if (clashes.size() > MAX_SHOWN) {
        LOG.log(
            Level.WARNING,
            clashes.size()
                - MAX_SHOWN
                + " more names were shared, and are told apart in the same way");
      }
    }
  }

  private void qualify(NamedEntry entry) {
    String qualified = entry.qualified();
    if (entry.committed && !names.isTaken(qualified)) {
      try {
        Async.await(sink.rename(entry.name, qualified));
        names.move(entry, qualified);
      } catch (RuntimeException e) {
        LOG.log(
            Level.WARNING,
            entry.origin
                + " stays under the name "
                + entry.name
                + ": "
                + StreamException.describe(e));
      }
    }
  }

  private static void report(List<NamedEntry> group) {
    List<String> kept =
        group.stream().filter(entry -> entry.committed).map(entry -> entry.name).sorted().toList();
    if (!kept.isEmpty()) {
      String shown = String.join(", ", kept.subList(0, Math.min(kept.size(), MAX_SHOWN)));
      LOG.log(
          Level.WARNING,
          "several streams have the name "
              + group.get(0).wanted
              + ", so they are kept as "
              + shown
              + (kept.size() > MAX_SHOWN ? " and " + (kept.size() - MAX_SHOWN) + " more" : ""));
    }
  }
}

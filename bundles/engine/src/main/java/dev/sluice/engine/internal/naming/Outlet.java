package dev.sluice.engine.internal.naming;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.NamedSink;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Stored;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Futures;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A sink as the engine writes to it: under names that no other stream of its job has. */
public final class Outlet implements Sink {
  private static final Origin.Place WHOLE = new Origin.Place(0, 0);

  /** Hears under what name a stream is kept, and at what place a user finds it. */
  public record Witness(Consumer<NameTable.Given> named, Consumer<String> committed) {
    private static final Witness NONE = new Witness(name -> {}, place -> {});
  }

  private final Sink sink;
  private final Optional<Endpoint> place;
  private final boolean finite;
  private final boolean takesBack;
  private final Runnable release;
  private final @Nullable NameTable names;

  /**
   * An open sink.
   *
   * @param finite whether it serves a job that ends, and not a route
   * @param takesBack whether it keeps nothing of a stream that fails
   * @param release is run once it is closed
   */
  public Outlet(Sink sink, Endpoint place, boolean finite, boolean takesBack, Runnable release) {
    this(
        sink,
        Optional.of(place),
        sink instanceof NamedSink named ? new NameTable(named, finite) : null,
        finite,
        takesBack,
        release);
  }

  private Outlet(
      Sink sink,
      Optional<Endpoint> place,
      @Nullable NameTable names,
      boolean finite,
      boolean takesBack,
      Runnable release) {
    this.sink = sink;
    this.place = place;
    this.names = names;
    this.finite = finite;
    this.takesBack = takesBack;
    this.release = release;
  }

  /** A sink that the engine has not opened gets each stream under the name that it has. */
  public static Outlet of(Sink sink) {
    return sink instanceof Outlet own
        ? own
        : new Outlet(sink, Optional.empty(), null, false, false, () -> {});
  }

  public boolean takesBack() {
    return takesBack;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return write(stream, stream.metadata(), new NameTable.Owner(false), false, Witness.NONE);
  }

  /**
   * The same, but a route moves aside what it kept under that name before. A job replaces it, since
   * one that is run again writes all its streams again.
   */
  public CompletableFuture<Void> add(ByteStream stream) {
    String tag = "before-" + Instant.now().toString().replaceAll("[-:.]", "");
    Metadata input = finite ? stream.metadata() : Attribute.EARLIER.set(stream.metadata(), tag);
    return write(stream, input, new NameTable.Owner(false), false, Witness.NONE);
  }

  /**
   * Writes one result of an {@code input}. Unless a journal counts on it, a result {@code mayWait}
   * for {@link #finish} to commit it.
   */
  public CompletableFuture<Void> write(
      ByteStream result, Metadata input, NameTable.Owner owner, boolean mayWait, Witness witness) {
    NameTable table = names;
    if (table == null) {
      // Such a sink gets an origin only if the source gave one.
      return sink.write(
              Attribute.ORIGIN.of(input).isPresent()
                  ? result
                  : ByteStreams.restamp(result, Attribute.ORIGIN::clear))
          .thenRun(() -> tell(place, witness));
    }
    Metadata own = result.metadata();
    boolean documents = sink instanceof DocumentSink;
    NameTable.Given given =
        documents
            ? table.give(Origin.document(own), Origin.path(own), Origin.place(own), owner)
            : table.give(own.name(), Origin.path(own), WHOLE, owner);
    ByteStream stream =
        ByteStreams.restamp(
            result,
            metadata ->
                documents
                    ? Attribute.DOCUMENT.set(metadata, given.name())
                    : metadata.withName(given.name()));
    Optional<String> tag = Attribute.EARLIER.of(input).filter(any -> !documents);
    return (mayWait && sink instanceof DocumentSink index
            ? index.stage(stream)
            : sink.write(tag.isEmpty() ? stream : keepingEarlier(stream, given.name(), tag.get())))
        .whenComplete(
            (unused, failure) -> {
              if (failure == null) {
                table.committed(given, owner);
                witness.named().accept(given);
                tell(
                    place.filter(any -> !documents).map(folder -> folder.child(given.name())),
                    witness);
              } else {
                table.failed(given, owner);
              }
            });
  }

  /** Called once a transfer has written all of its streams. */
  public CompletableFuture<Void> finish(NameTable.Owner owner, Witness witness) {
    if (!(sink instanceof DocumentSink index) || names == null) {
      return Futures.DONE;
    }
    Map<String, Set<Origin.Place>> documents = Map.copyOf(owner.documents);
    owner.documents.clear();
    return documents.isEmpty()
        ? Futures.DONE
        : index.keepOnly(documents).thenRun(() -> tell(place, witness));
  }

  private static void tell(Optional<Endpoint> place, Witness witness) {
    place.map(Endpoint::toString).ifPresent(witness.committed());
  }

  /** Takes the names that an earlier run of the job gave to what it committed. */
  public void restore(NameTable.Owner owner, List<NameTable.Given> earlier) {
    Optional.ofNullable(names)
        .ifPresent(table -> earlier.forEach(given -> table.restore(given, owner)));
  }

  /** Closes without renaming anything, since a later run has more to write under these names. */
  public void suspend() {
    try {
      sink.close();
    } finally {
      release.run();
    }
  }

  @Override
  public void close() {
    try {
      Optional.ofNullable(names).ifPresent(NameTable::settle);
    } finally {
      suspend();
    }
  }

  /** Moves the earlier output aside only once the new one has all its bytes. */
  private ByteStream keepingEarlier(ByteStream stream, String name, String tag) {
    return new ForwardingStream(stream) {
      private @Nullable CompletableFuture<Void> moved;

      @Override
      public Optional<Stored> stored() {
        return Optional.empty();
      }

      @Override
      public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
        return inner
            .read(credit)
            .thenCompose(
                chunk -> {
                  if (chunk.isPresent()) {
                    return completedFuture(chunk);
                  }
                  if (moved == null) {
                    moved = ((NamedSink) sink).rename(name, Names.tagged(name, tag));
                  }
                  return moved.thenApply(unused -> chunk);
                });
      }
    };
  }
}

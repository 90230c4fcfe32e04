package dev.sluice.engine.internal.naming;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.endpoint.NamedSink;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One transfer's streams, each under a name that no other has. */
final class NamedDelivery implements Delivery {
  private static final Logger LOG = System.getLogger(NamedDelivery.class.getName());
  private static final Origin.Place WHOLE = new Origin.Place(0, 0);

  private final NamedSink sink;
  private final NameTable names;
  private final Metadata input;
  private final boolean byOrigin;
  private final boolean reportsAtOnce;

  private final NameOwner transfer;

  NamedDelivery(
      NamedSink sink,
      NameTable names,
      Metadata input,
      NameOwner transfer,
      boolean byOrigin,
      boolean reportsAtOnce) {
    this.transfer = transfer;
    this.sink = sink;
    this.names = names;
    this.input = input;
    this.byOrigin = byOrigin;
    this.reportsAtOnce = reportsAtOnce;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    Metadata given = stream.metadata();
    if (!(sink instanceof DocumentSink)) {
      NamedEntry entry = admit(given.name(), given, WHOLE);
      String name = entry.name;
      ByteStream named = new Restamped(stream, metadata -> metadata.withName(name));
      String tag = input.attributes().get(Origin.EARLIER);
      return sink.write(tag == null ? named : keepingEarlier(named, OriginNames.tagged(name, tag)))
          .thenRun(() -> commit(entry, WHOLE));
    }
    Origin.Place place = Origin.place(given);
    NamedEntry entry = admit(Origin.document(given), given, place);
    String name = entry.name;
    return sink.write(
            new Restamped(stream, metadata -> metadata.withAttribute(Origin.DOCUMENT, name)))
        .thenRun(
            () -> {
              transfer.noteDocument(name, place);
              commit(entry, place);
            });
  }

  @Override
  public CompletableFuture<Void> finish() {
    if (!(sink instanceof DocumentSink index)) {
      return completedFuture(null);
    }
    Map<String, Set<Origin.Place>> documents = Map.copyOf(transfer.documents);
    transfer.documents.clear();
    return documents.isEmpty() ? completedFuture(null) : index.keepOnly(documents);
  }

  private void commit(NamedEntry entry, Origin.Place place) {
    entry.committed = true;
    transfer.committed(new CommittedName(entry.wanted, entry.origin, place, entry.name));
  }

  private NamedEntry admit(String wanted, Metadata stream, Origin.Place place) {
    NamedEntry entry = names.admit(wanted, Origin.path(stream), place, transfer, byOrigin);
    if (reportsAtOnce
        && !entry.committed
        && !entry.name.equals(byOrigin ? entry.qualified() : wanted)) {
      LOG.log(
          Level.WARNING,
          "another stream has the name " + wanted + ", so this one is kept as " + entry.name);
    }
    return entry;
  }

  /** Moves the earlier output aside only once the new one has all its bytes. */
  private ByteStream keepingEarlier(ByteStream stream, String aside) {
    return new ByteStream() {
      private @Nullable CompletableFuture<Void> moved;

      @Override
      public Metadata metadata() {
        return stream.metadata();
      }

      @Override
      public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
        return stream
            .read(credit)
            .thenCompose(
                chunk -> {
                  if (chunk.isPresent()) {
                    return completedFuture(chunk);
                  }
                  moved = moved == null ? sink.rename(metadata().name(), aside) : moved;
                  return moved.thenApply(unused -> chunk);
                });
      }

      @Override
      public void cancel(Throwable reason) {
        stream.cancel(reason);
      }
    };
  }
}

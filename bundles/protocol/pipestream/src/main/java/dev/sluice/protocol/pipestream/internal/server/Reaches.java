package dev.sluice.protocol.pipestream.internal.server;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.transfer.Range;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The storage from which a worker's owner lets it read the parts that callers point to. */
public final class Reaches {
  private final Engine engine;
  private final Map<String, Endpoint> byPrefix;

  private Reaches(Engine engine, Map<String, Endpoint> byPrefix) {
    this.engine = engine;
    this.byPrefix = byPrefix;
  }

  /** Opens each once, so that a mistake shows now. */
  public static Reaches of(Engine engine, List<String> written, Path base) throws IOException {
    var byPrefix = new LinkedHashMap<String, Endpoint>();
    for (String place : written) {
      Endpoint endpoint = Endpoint.parse(place, base);
      try (Reach reach = engine.reach(endpoint)) {
        byPrefix.put(reach.prefix(), endpoint);
      }
    }
    return new Reaches(engine, byPrefix);
  }

  List<String> prefixes() {
    return List.copyOf(byPrefix.keySet());
  }

  /** Storage for the parts of one scatter, which is opened as they need it. */
  Visit visit() {
    return new Visit();
  }

  final class Visit {
    private final Map<Endpoint, Reach> open = new HashMap<>();
    private boolean over;

    /** The task, on the bytes of a range in place of the entity's own. */
    Task reading(Range range, Task task) {
      return new Task() {
        @Override
        public CompletableFuture<Outcome> run(ByteStream empty, CompletableFuture<Throwable> stop) {
          return Async.blocking(() -> find(range))
              .exceptionallyCompose(failure -> failedFuture(outOfReach(failure)))
              .thenCompose(
                  stored ->
                      task.run(
                          new Part(
                              ByteStreams.of(empty.metadata(), stored, range.start(), range.end())),
                          stop));
        }

        @Override
        public boolean isRepeatable() {
          return false;
        }
      };
    }

    /** May block. */
    synchronized void close() {
      over = true;
      open.values().forEach(Reach::close);
    }

    private synchronized Stored find(Range range) throws IOException {
      Endpoint endpoint =
          byPrefix.entrySet().stream()
              .filter(each -> range.location().startsWith(each.getKey()))
              .map(Map.Entry::getValue)
              .findFirst()
              .filter(found -> !over && range.start() >= 0 && range.start() < range.end())
              .orElseThrow(() -> new IOException("it does not read from there"));
      Reach reach = open.get(endpoint);
      if (reach == null) {
        reach = engine.reach(endpoint);
        open.put(endpoint, reach);
      }
      return reach.find(range.location(), range.version(), range.end());
    }
  }

  /** Tells a failure of the storage from one of the steps, so that the caller sends the bytes. */
  private static final class Part extends ForwardingStream {
    private volatile boolean cancelled;

    Part(ByteStream bytes) {
      super(bytes);
    }

    @Override
    public Optional<Stored> stored() {
      return Optional.empty();
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
      return inner
          .read(credit)
          .exceptionallyCompose(failure -> failedFuture(cancelled ? failure : outOfReach(failure)));
    }

    @Override
    public void cancel(Throwable reason) {
      cancelled = true;
      inner.cancel(reason);
    }
  }

  private static Throwable outOfReach(Throwable failure) {
    return ErrorCode.OUT_OF_REACH.because(StreamException.describe(failure));
  }
}

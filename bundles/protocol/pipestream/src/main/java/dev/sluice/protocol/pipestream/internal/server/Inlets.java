package dev.sluice.protocol.pipestream.internal.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The routes that take entities, by name. */
public final class Inlets {
  /** Bridges the moment in which a gateway has its listener but not yet its routes. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final Duration POLL = Duration.ofMillis(50);

  private final Map<String, Sink> sinks = new ConcurrentHashMap<>();

  public void add(String name, Sink sink) {
    if (sinks.putIfAbsent(name.toLowerCase(Locale.ROOT), sink) != null) {
      throw new ConfigurationException("another route already reads pipestream:" + name);
    }
  }

  public void remove(String name, Sink sink) {
    sinks.remove(name.toLowerCase(Locale.ROOT), sink);
  }

  /** Hands streams to a route of this same node, with no network between. */
  public Sink sink(String name) {
    return stream ->
        find(name)
            .whenComplete(ByteStreams.cancelOnFailure(stream))
            .thenCompose(sink -> sink.write(stream));
  }

  CompletableFuture<Sink> find(String name) {
    return find(name.toLowerCase(Locale.ROOT), PATIENCE);
  }

  private CompletableFuture<Sink> find(String name, Duration patience) {
    Sink sink = sinks.get(name);
    if (sink != null) {
      return completedFuture(sink);
    }
    return patience.isZero()
        ? failedFuture(
            new ConfigurationException(
                "no route reads pipestream:"
                    + name
                    + ConfigurationException.suggest(name, sinks.keySet())))
        : Async.after(POLL).thenCompose(unused -> find(name, patience.minus(POLL)));
  }
}

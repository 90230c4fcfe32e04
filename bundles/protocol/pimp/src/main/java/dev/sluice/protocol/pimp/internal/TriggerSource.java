package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.kit.Attribute;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** {@code from: pimp:NAME}: a stream for each trigger or run, made of its payload. */
final class TriggerSource implements Source {
  private static final Logger LOG = System.getLogger(TriggerSource.class.getName());

  /**
   * What a caller sent.
   *
   * @param fields reads the bytes as a JSON object
   */
  record Input(
      ByteBuffer bytes, String type, Supplier<Fields> fields, Map<String, String> attributes) {}

  private final Routes routes;
  private final String name;
  private final Options options;
  private final CompletableFuture<Void> drained = new CompletableFuture<>();
  private volatile BiFunction<ByteStream, Reply, CompletableFuture<Void>> route =
      (payload, reply) -> failedFuture(new IllegalStateException("not started"));
  private int running;
  private boolean closed;

  TriggerSource(Routes routes, String name, Options options) {
    this.routes = routes;
    this.name = name;
    this.options = options;
  }

  @Override
  public boolean yieldsMany() {
    return true;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    return Async.attempt(() -> serve((payload, reply) -> downstream.write(payload)));
  }

  CompletableFuture<Void> serve(BiFunction<ByteStream, Reply, CompletableFuture<Void>> work) {
    route = work;
    routes.add(name, this);
    return drained;
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    routes.remove(name, this);
    completeIfDrained();
  }

  /** The stream for a request: its payload as it was written, or the text of one field of it. */
  ByteStream stream(Job job, Input payload, Reply reply) {
    Optional<String> text =
        options
            .find(EndpointOptions.FIELD)
            .map(field -> payload.fields().get().get(field, String.class));
    String type = text.isPresent() ? "text/plain; charset=utf-8" : payload.type();
    String suffix =
        type.startsWith(Wire.JSON) ? ".json" : type.startsWith("text/plain") ? ".txt" : "";
    Metadata metadata =
        Metadata.named(Names.label(job.id()) + suffix)
            .withContentType(type)
            .withAttributes(payload.attributes());
    return ByteStreams.of(
        Attribute.REPLY.set(metadata, reply.reference()),
        text.map(value -> value.getBytes(UTF_8)).orElseGet(() -> payload.bytes().array()));
  }

  /** Takes a place for one job, to be given back by {@link #release}. */
  synchronized void reserve() {
    if (closed) {
      throw new HttpException(503, "the route is stopping");
    }
    if (running >= options.get(EndpointOptions.MAX_JOBS)) {
      throw new HttpException(429, "the route is busy (max-jobs)");
    }
    running++;
  }

  void release() {
    synchronized (this) {
      running--;
    }
    completeIfDrained();
  }

  /** Runs the route, away from the thread that is to answer the trigger. */
  CompletableFuture<Void> run(Job job, ByteStream payload, Reply reply) {
    return routes.writing(job.id(), () -> run(payload, reply));
  }

  private CompletableFuture<Void> run(ByteStream payload, Reply reply) {
    routes.expect(reply);
    return Async.blocking(() -> route.apply(payload, reply))
        .thenCompose(routed -> routed)
        .handle((unused, failure) -> failure)
        .thenCompose(failure -> reply.end(failure, options))
        .whenComplete(
            (unused, failure) -> {
              routes.forget(reply);
              if (failure != null) {
                boolean meant = StreamException.unwrap(failure) instanceof CancelledException;
                LOG.log(
                    meant ? Level.DEBUG : Level.WARNING,
                    "pimp:{0}: {1}",
                    name,
                    StreamException.describe(failure));
              }
            });
  }

  private void completeIfDrained() {
    synchronized (this) {
      if (!closed || running > 0) {
        return;
      }
    }
    drained.complete(null);
  }
}

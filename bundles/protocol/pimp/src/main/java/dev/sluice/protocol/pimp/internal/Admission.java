package dev.sluice.protocol.pimp.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.protocol.pimp.internal.buffer.Allowance;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.buffer.Credentials;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/**
 * Lets a trigger or a run in: it needs the token, a route, a place in it, and room for its body.
 */
final class Admission {
  /**
   * A request that was let in.
   *
   * @param leave gives the place and the room back. Only the first call counts.
   */
  record Ticket(TriggerSource source, ByteBuffer body, Runnable leave) {}

  private final Credentials credentials;
  private final Routes routes;
  private final long maxBody;

  /** A body is copied a few times on its way, and is kept for as long as its job runs. */
  private final Allowance memory = new Allowance(Runtime.getRuntime().maxMemory() / 8);

  Admission(Credentials credentials, Routes routes, Options options) {
    this.credentials = credentials;
    this.routes = routes;
    maxBody = Math.min(options.get(BufferOptions.MAX_BODY), 1 << 30);
  }

  /** Reads the body and gives it to {@code work}. If that fails, the ticket is given back. */
  <T> CompletableFuture<T> admit(
      String name, HttpRequest request, Function<Ticket, CompletableFuture<T>> work) {
    credentials.requireToken(request);
    if (routes.isDraining()) {
      throw new HttpException(503, "the gateway is stopping");
    }
    TriggerSource source =
        routes
            .source(name)
            .orElseThrow(() -> new HttpException(404, "no route reads from pimp:" + name));
    requireWithinLimit(request.body().metadata().length().orElse(0));
    source.reserve();
    Allowance.Share share = memory.share();
    var left = new AtomicBoolean();
    Runnable leave =
        () -> {
          if (!left.getAndSet(true)) {
            share.release();
            source.release();
          }
        };
    return read(request.body(), share)
        .thenCompose(body -> work.apply(new Ticket(source, body, leave)))
        .whenComplete(
            (result, failure) -> {
              if (failure != null) {
                leave.run();
              }
            });
  }

  private CompletableFuture<ByteBuffer> read(ByteStream body, Allowance.Share share) {
    var all = new ByteArrayOutputStream();
    return ByteStreams.forEach(
            body,
            piece -> {
              long size = (long) all.size() + piece.remaining();
              requireWithinLimit(size);
              share.cover(size);
              all.writeBytes(ByteStreams.toArray(piece));
              return completedFuture(null);
            })
        .thenApply(unused -> ByteBuffer.wrap(all.toByteArray()));
  }

  private void requireWithinLimit(long bytes) {
    if (bytes > maxBody) {
      throw new HttpException(413, "a body may take " + maxBody + " bytes (max-body)");
    }
  }
}

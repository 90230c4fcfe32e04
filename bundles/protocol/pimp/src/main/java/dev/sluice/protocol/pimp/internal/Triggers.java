package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.buffer.Credentials;
import dev.sluice.protocol.pimp.internal.client.Sender;
import dev.sluice.protocol.pimp.internal.wire.JsonSlicer;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Answers {@code POST /trigger/NAME}. The store remembers each job for the TTL, so that a repeated
 * trigger starts nothing, whichever gateway it reaches.
 */
final class Triggers {
  private static final int MAX_BODY = 1 << 20;

  /** Starts each stored value. A value of another version never matches, and so gives a 409. */
  private static final String VERSION = "1 ";

  private final Wire wire;
  private final Credentials credentials;
  private final Store store;
  private final Routes routes;
  private final Function<URI, Optional<HttpHandler>> ways;
  private final Options options;

  Triggers(
      Wire wire,
      Credentials credentials,
      Store store,
      Routes routes,
      Function<URI, Optional<HttpHandler>> ways,
      Options options) {
    this.wire = wire;
    this.credentials = credentials;
    this.store = store;
    this.routes = routes;
    this.ways = ways;
    this.options = options;
  }

  CompletableFuture<HttpResponse> accept(String name, HttpRequest request) {
    credentials.requireToken(request);
    TriggerSource source =
        routes
            .source(name)
            .orElseThrow(() -> new HttpException(404, "no route reads from pimp:" + name));
    // The place is taken before the body is read, so max-jobs also bounds the bodies in memory.
    source.reserve();
    return request
        .bytes(MAX_BODY)
        .thenCompose(body -> start(name, source, body))
        .whenComplete(
            (started, failure) -> {
              if (failure != null || !started) {
                source.release();
              }
            })
        .thenApply(started -> HttpResponse.of(202));
  }

  /** Gives false for a repeat. */
  private CompletableFuture<Boolean> start(String name, TriggerSource source, byte[] body) {
    Fields trigger = wire.decode("the trigger", body);
    var job =
        new Job(
            Names.jobId(trigger.get("jobId", String.class)), trigger.get("writeKey", String.class));
    URI writeUrl = Names.httpsUrl(trigger.get("writeUrl", String.class));
    HttpHandler way =
        ways.apply(writeUrl)
            .orElseThrow(
                () ->
                    new HttpException(
                        403, Names.origin(writeUrl) + " is not among the write-origins"));
    Fields payload = trigger.get("payload", Fields.class);
    byte[] json =
        JsonSlicer.payload(MAX_BODY).feed(ByteBuffer.wrap(body)).stream()
            .findFirst()
            .orElseGet(() -> wire.encode(payload));
    var reply = new Reply(sending -> new Sender(way, wire, writeUrl, job, sending));
    ByteStream stream = source.stream(job, json, payload, reply);
    return remember(name, job)
        .thenApply(
            first -> {
              if (first) {
                source.run(stream, reply);
              }
              return first;
            });
  }

  private CompletableFuture<Boolean> remember(String name, Job job) {
    String key = "trigger/" + job.id();
    byte[] value = (VERSION + credentials.hash(name + " " + job.writeKey())).getBytes(UTF_8);
    Instant expires = Instant.now().plusMillis(options.get(BufferOptions.TTL));
    return store
        .commit(
            new Batch()
                .expectAbsent(key)
                .put(key, value, expires)
                .quota(options.get(BufferOptions.QUOTA)))
        .thenCompose(
            outcome ->
                switch (outcome) {
                  case COMMITTED -> completedFuture(true);
                  case FULL -> throw new HttpException(429, "the buffer is full (quota)");
                  case CONFLICT -> store.get(key).thenApply(earlier -> repeat(earlier, value));
                });
  }

  private static boolean repeat(Optional<byte[]> earlier, byte[] value) {
    if (earlier.filter(stored -> Arrays.equals(stored, value)).isEmpty()) {
      throw new HttpException(409, "the job was triggered before, with another key or route");
    }
    return false;
  }
}

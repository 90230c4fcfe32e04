package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.buffer.Credentials;
import dev.sluice.protocol.pimp.internal.client.JobWriter;
import dev.sluice.protocol.pimp.internal.wire.JsonSlicer;
import dev.sluice.protocol.pimp.internal.wire.Meta;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Answers {@code POST /trigger/NAME}. The store remembers each job for the TTL, so that a repeated
 * trigger starts nothing, whichever gateway it reaches.
 */
final class Triggers {
  /**
   * How to write a trigger's job.
   *
   * @param check fails if the job is known not to take a write
   */
  record Way(Supplier<CompletableFuture<?>> check, Function<Options, JobWriter> senders) {}

  /** Starts each stored value. A value of another version never matches, and so gives a 409. */
  private static final String VERSION = "1 ";

  private final Wire wire;
  private final Credentials credentials;
  private final Store store;

  private final BiFunction<Job, String, Way> ways;
  private final Options options;

  Triggers(
      Wire wire,
      Credentials credentials,
      Store store,
      BiFunction<Job, String, Way> ways,
      Options options) {
    this.wire = wire;
    this.credentials = credentials;
    this.store = store;

    this.ways = ways;
    this.options = options;
  }

  CompletableFuture<HttpResponse> accept(String name, Admission.Ticket ticket) {
    Fields trigger = wire.decode("the trigger", ticket.body().array());
    var job =
        new Job(
            Names.jobId(trigger.get("jobId", String.class)), trigger.get("writeKey", String.class));
    Way way = ways.apply(job, trigger.get("writeUrl", String.class));
    Fields payload = trigger.get("payload", Fields.class);
    byte[] json =
        JsonSlicer.payload(Integer.MAX_VALUE).feed(ticket.body().duplicate()).stream()
            .findFirst()
            .orElseGet(() -> wire.encode(payload));
    Map<String, String> attributes =
        trigger.find("meta", Fields.class).map(meta -> Meta.ofCaller(wire, meta)).orElse(Map.of());
    var reply = new Reply(way.senders());
    var input =
        new TriggerSource.Input(ByteBuffer.wrap(json), Wire.JSON, () -> payload, attributes);
    ByteStream stream = ticket.source().stream(job, input, reply);
    Runnable leave = ticket.leave();
    return way.check()
        .get()
        .thenCompose(unused -> remember(name, job))
        .thenApply(
            first -> {
              (first ? ticket.source().run(job, stream, reply) : completedFuture(null))
                  .whenComplete((unused, failure) -> leave.run());
              return HttpResponse.of(202);
            });
  }

  /** Gives false for a repeat. */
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

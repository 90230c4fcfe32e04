package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.client.Nearby;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** The requests under {@code /pimp/{jobId}}. Each is authenticated before its body is read. */
public final class Buffer {
  private static final int MAX_CREATE_BODY = 16 * 1024;

  private final Wire wire;
  private final Credentials credentials;
  private final Clock clock;
  private final Jobs jobs;
  private final Polls polls;
  private final Follows follows;
  private final Janitor janitor;
  private final Arrivals arrivals = new Arrivals();
  private final Allowance writeMemory = new Allowance(24 << 20);
  private final Terms defaults;
  private final long maxBody;

  public Buffer(Store store, Wire wire, Credentials credentials, Options options, Clock clock) {
    this.wire = wire;
    this.credentials = credentials;
    this.clock = clock;
    jobs = new Jobs(store, wire, clock, options.get(BufferOptions.QUOTA), arrivals);
    janitor = new Janitor(store, jobs, clock);
    follows = new Follows(jobs, wire, arrivals, clock, options.get(BufferOptions.COMMENTS));
    polls = new Polls(jobs, credentials, arrivals, clock);
    defaults =
        new Terms(
            "",
            "",
            options.get(BufferOptions.TTL),
            options.get(BufferOptions.JOB_BYTES),
            options.get(BufferOptions.JOB_CHUNKS),
            Terms.Life.of(options.get(BufferOptions.TTL_FROM)));
    maxBody = options.get(BufferOptions.MAX_BODY);
  }

  /** Starts to erase the jobs that are due. */
  public void start() {
    janitor.start();
  }

  /** {@code PUT}: tells the buffer of a job and its keys. */
  public CompletableFuture<HttpResponse> create(UUID id, HttpRequest request) {
    credentials.requireToken(request);
    return request
        .bytes(MAX_CREATE_BODY)
        .thenApply(body -> wire.decode("the body", body))
        .thenApply(body -> terms(body, life(body)))
        .thenCompose(
            terms -> jobs.create(id, terms).thenApply(earlier -> created(id, terms, earlier)));
  }

  /** Creates the job of a run, on terms that are written as for a {@code PUT}. */
  public CompletableFuture<?> createRun(UUID id, Fields terms) {
    return jobs.create(id, terms(terms, Terms.Life.RUN));
  }

  /** A response that is the job's bytes as they come. */
  public HttpResponse follow(UUID id, JobMetadata metadata) {
    return follows.bytes(id, metadata);
  }

  /** The short way to a job for a sender in this process. */
  public Nearby nearby(UUID id) {
    return new OwnJob(jobs, arrivals, clock, id);
  }

  /** Fails with a 4xx unless the job is here and its key may write it. */
  public CompletableFuture<?> requireWritable(Job job) {
    HttpRequest probe =
        HttpRequest.of("POST", URI.create("/"))
            .withHeader("authorization", "Bearer " + job.writeKey());
    if (credentials.bearsJwt(probe, job.id())) {
      return writable(job.id(), probe);
    }
    return existing(job.id())
        .thenAccept(
            found -> {
              if (!credentials.bears(probe, found.terms().writeHash())) {
                throw new HttpException(409, "the job has another write key");
              }
              found.requireWritable(clock.millis());
            });
  }

  /** {@code POST .../stop}, for whoever may read or write the job. */
  public CompletableFuture<HttpResponse> stop(UUID id, HttpRequest request) {
    return existing(id)
        .thenCompose(
            job -> {
              if (!credentials.bears(request, job.terms().writeHash())
                  && !credentials.bearsJwt(request, id)) {
                credentials.requireReader(request, job);
              }
              return jobs.stop(id, job);
            })
        .thenApply(
            job -> HttpResponse.of(204).withHeader("pimp-state", job.state(clock.millis()).name()));
  }

  /** {@code POST .../chunks}. */
  public CompletableFuture<HttpResponse> write(UUID id, HttpRequest request) {
    Allowance.Share memory = writeMemory.share();
    return writable(id, request)
        .thenCompose(
            job ->
                new BatchReader(wire, id, maxBody, memory)
                    .read(request.body())
                    .thenCompose(chunks -> write(id, job, chunks)))
        .whenComplete((response, failure) -> memory.release());
  }

  /** {@code GET}. */
  public CompletableFuture<HttpResponse> poll(UUID id, HttpRequest request) {
    if (!Follows.wantsEvents(request)) {
      return polls.answer(id, request);
    }
    return existing(id)
        .thenApply(
            job -> {
              credentials.requireReader(request, job);
              return follows.events(id, job, request);
            });
  }

  /** {@code DELETE}, with the service's token or a key that may write the job. */
  public CompletableFuture<HttpResponse> cancel(UUID id, HttpRequest request) {
    CompletableFuture<JobRecord> found =
        credentials.bearsToken(request) ? existing(id) : authorized(id, request);
    return found.thenCompose(job -> jobs.cancel(id, job)).thenApply(unused -> HttpResponse.of(204));
  }

  /** Ends a job with an error, and tells whether it was here and still open. */
  public CompletableFuture<Boolean> fail(UUID id, String reason) {
    return jobs.find(id)
        .thenCompose(
            job -> job.isPresent() ? jobs.fail(id, job.get(), reason) : completedFuture(false));
  }

  /** Lets no reader wait any longer. */
  public void close() {
    polls.close();
    follows.close();
    janitor.close();
  }

  private CompletableFuture<JobRecord> existing(UUID id) {
    return jobs.find(id)
        .thenApply(
            job -> job.orElseThrow(() -> new HttpException(404, "no such job was created here")));
  }

  private CompletableFuture<HttpResponse> write(UUID id, JobRecord job, List<Envelope> chunks) {
    return jobs.write(id, job, chunks)
        .thenApply(Jobs.Written::count)
        .thenApply(
            written ->
                json(
                    written > 0 ? 201 : 200,
                    new Fields()
                        .put("written", written)
                        .put("duplicates", chunks.size() - written)));
  }

  private CompletableFuture<JobRecord> writable(UUID id, HttpRequest request) {
    return authorized(id, request).thenApply(job -> job.requireWritable(clock.millis()));
  }

  /** The job, for the bearer of its key. A JWT creates its job; no other first writer does. */
  private CompletableFuture<JobRecord> authorized(UUID id, HttpRequest request) {
    boolean signed = credentials.bearsJwt(request, id);
    return jobs.find(id)
        .thenCompose(
            job ->
                job.isEmpty() && signed
                    ? jobs.create(id, defaults).thenCompose(unused -> jobs.find(id))
                    : completedFuture(job))
        .thenApply(
            job ->
                job.filter(found -> signed || credentials.bears(request, found.terms().writeHash()))
                    .orElseThrow(() -> new HttpException(401, "this is not the job's write key")));
  }

  private HttpResponse created(UUID id, Terms terms, Optional<JobRecord> earlier) {
    if (earlier.isPresent() && !earlier.get().terms().equals(terms)) {
      throw new HttpException(409, "the job exists, with other keys or limits");
    }
    earlier.ifPresent(job -> job.requireAlive(clock.millis()));
    return json(earlier.isEmpty() ? 201 : 200, new Fields().put("jobId", id.toString()));
  }

  private Terms.Life life(Fields body) {
    return switch (body.find("ttlFrom", String.class).orElse("")) {
      case "" -> defaults.life();
      case "creation" -> Terms.Life.FIXED;
      case "end" -> Terms.Life.SLIDING;
      default -> throw new HttpException(400, "\"ttlFrom\" is neither creation nor end");
    };
  }

  private Terms terms(Fields body, Terms.Life life) {
    return new Terms(
        credentials.hash(Names.secret(body.get("writeKey", String.class))),
        body.find("readKey", String.class).map(Names::secret).map(credentials::hash).orElse(""),
        limit(body, "ttlMs", defaults.ttlMs(), BufferOptions.MAX_TTL_MS),
        limit(body, "maxBytes", defaults.maxBytes(), Long.MAX_VALUE),
        limit(body, "maxChunks", defaults.maxChunks(), BufferOptions.MAX_CHUNKS),
        life);
  }

  private static long limit(Fields body, String key, long fallback, long most) {
    long limit = body.find(key, Long.class).orElse(fallback);
    if (limit < 1 || limit > most) {
      throw new HttpException(400, "\"%s\" is not from 1 to %d".formatted(key, most));
    }
    return limit;
  }

  private HttpResponse json(int status, Fields body) {
    return HttpResponse.of(status).withBody(Wire.JSON, wire.encode(body));
  }
}

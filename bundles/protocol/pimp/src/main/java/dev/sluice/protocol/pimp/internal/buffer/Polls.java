package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.store.Store;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.internal.buffer.JobRecord.State;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Answers {@code GET /pimp/{jobId}?from=INDEX&wait=MS}. */
final class Polls {
  private static final long MAX_WAIT_MS = 25_000;

  /** How often a waiting poll looks for what another gateway has written. */
  private static final Duration RECHECK = Duration.ofMillis(500);

  /** A reply up to this size is sent in one piece. Longer ones share the allowance. */
  private static final int SHORT_REPLY = 16 * 1024;

  private static final Pattern NUMBER = Pattern.compile("\\d{1,15}");
  private static final Store.Page NOTHING = new Store.Page(List.of(), Optional.empty());

  private record Found(Optional<State> state, Store.Page page) {
    boolean isWorthWaitingFor() {
      return page.entries().isEmpty()
          && state.map(known -> known == State.CREATED || known == State.ACTIVE).orElse(true);
    }
  }

  private final Jobs jobs;
  private final Credentials credentials;
  private final Arrivals arrivals;
  private final Clock clock;
  private final Allowance memory = new Allowance(48 << 20);
  private volatile boolean closing;

  Polls(Jobs jobs, Credentials credentials, Arrivals arrivals, Clock clock) {
    this.jobs = jobs;
    this.credentials = credentials;
    this.arrivals = arrivals;
    this.clock = clock;
  }

  CompletableFuture<HttpResponse> answer(UUID id, HttpRequest request) {
    long from = number(request, "from");
    long wait = TimeUnit.MILLISECONDS.toNanos(Math.min(number(request, "wait"), MAX_WAIT_MS));
    return await(id, request, from, System.nanoTime() + wait)
        .thenApply(found -> reply(id, from, found));
  }

  /** Lets no poll wait any longer. */
  void close() {
    closing = true;
  }

  private CompletableFuture<Found> await(UUID id, HttpRequest request, long from, long deadline) {
    long left = deadline - System.nanoTime();
    if (left <= 0 || closing) {
      return look(id, request, from);
    }
    // Listening starts before the look, so that a write in between is not missed.
    CompletableFuture<Void> arrival =
        arrivals.next(id, Duration.ofNanos(Math.min(left, RECHECK.toNanos())));
    return look(id, request, from)
        .thenCompose(
            found ->
                found.isWorthWaitingFor()
                    ? arrival.thenCompose(unused -> await(id, request, from, deadline))
                    : completedFuture(found))
        .whenComplete((found, failure) -> arrival.cancel(false));
  }

  private CompletableFuture<Found> look(UUID id, HttpRequest request, long from) {
    return jobs.find(id)
        .thenCompose(
            job ->
                job.isPresent()
                    ? read(id, job.get(), request, from)
                    : completedFuture(new Found(Optional.empty(), NOTHING)));
  }

  private CompletableFuture<Found> read(UUID id, JobRecord job, HttpRequest request, long from) {
    credentials.requireReader(request, job);
    long now = clock.millis();
    Optional<State> state = Optional.of(job.requireAlive(now).state(now));
    return from > job.highest()
        ? completedFuture(new Found(state, NOTHING))
        : jobs.page(id, from, SHORT_REPLY).thenApply(page -> new Found(state, page));
  }

  private HttpResponse reply(UUID id, long from, Found found) {
    Store.Page page = found.page();
    HttpResponse ok =
        found
            .state()
            .map(state -> HttpResponse.of(200).withHeader("pimp-state", state.name()))
            .orElseGet(() -> HttpResponse.of(200));
    boolean isShort =
        page.next().isEmpty()
            && page.entries().stream().allMatch(chunk -> chunk.value().remaining() <= SHORT_REPLY);
    return isShort
        ? ok.withBody(Wire.JSON, PollBody.whole(page, from))
        : ok.withBody(Wire.JSON, new PollBody(jobs, id, from, page, memory.share()));
  }

  private static long number(HttpRequest request, String name) {
    String text = request.parameter(name).orElse("0");
    if (!NUMBER.matcher(text).matches()) {
      throw new HttpException(400, name + " is not a whole number from 0 up");
    }
    return Long.parseLong(text);
  }
}

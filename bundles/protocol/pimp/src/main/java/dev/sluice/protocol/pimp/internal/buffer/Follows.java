package dev.sluice.protocol.pimp.internal.buffer;

import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.internal.events.Events;
import dev.sluice.protocol.pimp.internal.events.Verbatim;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.time.Clock;
import java.time.Duration;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;

/** The responses that follow a job: its events, and the answer to a run. */
final class Follows {
  private static final String EVENT_STREAM = "text/event-stream";

  /** Browsers wait three seconds to reconnect unless they are told otherwise. */
  private static final String RETRY = "retry: 1000\n\n";

  private static final Pattern ID = Pattern.compile("\\d{1,18}|" + Events.LAST_ID);

  private final Jobs jobs;
  private final Wire wire;
  private final Arrivals arrivals;
  private final Clock clock;
  private final Duration comments;
  private final Backlog backlog = new Backlog(Runtime.getRuntime().maxMemory() / 8);
  private volatile boolean closing;

  Follows(Jobs jobs, Wire wire, Arrivals arrivals, Clock clock, Duration comments) {
    this.jobs = jobs;
    this.wire = wire;
    this.arrivals = arrivals;
    this.clock = clock;
    this.comments = comments;
  }

  static boolean wantsEvents(HttpRequest request) {
    return request
        .header("accept")
        .filter(types -> types.toLowerCase(Locale.ROOT).contains(EVENT_STREAM))
        .isPresent();
  }

  /**
   * A new page cannot set the header, so it may name the id in the query. A reconnect's is later.
   */
  HttpResponse events(UUID id, JobRecord job, HttpRequest request) {
    String last =
        request
            .header("last-event-id")
            .or(() -> request.parameter("lastEventId"))
            .filter(text -> !text.isEmpty())
            .orElse("0");
    if (!ID.matcher(last).matches()) {
      throw new HttpException(400, "Last-Event-ID is not the id of an event of this job");
    }
    if (last.equals(Events.LAST_ID)) {
      return HttpResponse.of(204);
    }
    job.requireAlive(clock.millis());
    var events = new Events(wire, Long.parseLong(last));
    return follow(
        EVENT_STREAM, new LiveBody(feed(id), wire, events, RETRY, comments, () -> closing));
  }

  /** Its caller cannot resume, so it gets what time a closing listener leaves it. */
  HttpResponse bytes(UUID id, JobMetadata metadata) {
    HttpResponse response =
        follow(
            metadata.contentType(),
            new LiveBody(feed(id), wire, new Verbatim(wire), "", comments, () -> false));
    return metadata.gzip() ? response.withHeader("content-encoding", "gzip") : response;
  }

  /** Sends the readers of events away, to come back here or to another gateway. */
  void close() {
    closing = true;
  }

  private Feed feed(UUID id) {
    return new Feed(jobs, wire, clock, id, backlog).listenTo(arrivals);
  }

  private static HttpResponse follow(String type, LiveBody body) {
    return HttpResponse.of(200).withHeader("x-accel-buffering", "no").withBody(type, body);
  }
}

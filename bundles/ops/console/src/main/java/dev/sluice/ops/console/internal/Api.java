package dev.sluice.ops.console.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The requests under {@code /api}, each of which needs the token. */
final class Api {
  private static final Pattern CANCEL =
      Pattern.compile("(?:POST /streams/(\\d{1,18})/cancel|DELETE /streams/(\\d{1,18}))");
  private static final Pattern RETRY =
      Pattern.compile("POST /(?:failures|history)/(\\d{1,18})/retry");
  private static final Pattern LIST =
      Pattern.compile("GET /(routes|services|streams|queued|plugins|failures|warnings)");

  private final Gateway gateway;
  private final Counters counters;
  private final Supplier<Codec> json;
  private final byte[] token;

  Api(Gateway gateway, Counters counters, Supplier<Codec> json, String token) {
    this.gateway = gateway;
    this.counters = counters;
    this.json = json;
    this.token = token.getBytes(UTF_8);
  }

  HttpResponse answer(HttpRequest request, String path) {
    if (!MessageDigest.isEqual(request.bearer().orElse("").getBytes(UTF_8), token)) {
      counters.increment("console.refused.token");
      return refusal(401, "this needs the console's token")
          .withHeader("www-authenticate", "Bearer");
    }
    String call = request.method() + " " + path;
    Matcher list = LIST.matcher(call);
    Matcher cancel = CANCEL.matcher(call);
    Matcher retry = RETRY.matcher(call);
    if (call.equals("GET /status")) {
      return reply(200, status());
    } else if (call.equals("GET /history")) {
      return history(request);
    } else if (list.matches()) {
      return reply(
          200,
          new Fields().put(list.group(1), gateway.status().asFields().asMap().get(list.group(1))));
    } else if (cancel.matches()) {
      long id = Long.parseLong(Objects.requireNonNullElse(cancel.group(1), cancel.group(2)));
      return gateway.cancel(id)
          ? reply(200, new Fields().put("cancelled", id))
          : refusal(404, "no such stream is under way");
    } else if (retry.matches()) {
      return retry(Long.parseLong(retry.group(1)));
    }
    return refusal(404, "no such call");
  }

  private HttpResponse history(HttpRequest request) {
    History.Query query;
    try {
      query = new HistoryParameters(request).query();
    } catch (IllegalArgumentException e) {
      return refusal(400, Objects.requireNonNull(e.getMessage()));
    }
    try {
      return reply(200, gateway.history(query).asFields());
    } catch (IOException e) {
      return refusal(500, StreamException.describe(e));
    }
  }

  private HttpResponse retry(long id) {
    try {
      return gateway.retry(id)
          ? reply(200, new Fields().put("retried", id))
          : refusal(404, "no failure of this id has a file that can be taken again");
    } catch (IOException e) {
      return refusal(409, StreamException.describe(e));
    }
  }

  private Fields status() {
    Status status = gateway.status();
    return status
        .asFields()
        .put("bytesIn", Metrics.bytes(status, counters, "in", Transfer::bytesIn))
        .put("bytesOut", Metrics.bytes(status, counters, "out", Transfer::bytesOut));
  }

  private HttpResponse refusal(int status, String reason) {
    return reply(status, new Fields().put("error", reason));
  }

  private HttpResponse reply(int status, Fields body) {
    return HttpResponse.of(status).withBody("application/json", json.get().encode("console", body));
  }
}

package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Calls on a cluster other than bulk requests. They block, and are tried again while it is busy.
 */
record Cluster(String name, Server server, Supplier<Codec> json, int retries) {
  private static final int HITS_IN_A_REPLY = 1000;
  private static final int MAX_REPLY_BYTES = 32 << 20;
  private static final String SCROLL = "/_search/scroll";

  /** Sends a request, with JSON if there is a body, to a path on the server. */
  interface Server {
    CompletableFuture<HttpResponse> call(String method, String path, byte @Nullable [] body);
  }

  /** The account may not read the index. */
  static final class ForbiddenException extends StreamException {
    ForbiddenException(String message) {
      super(message);
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Passed along, never compared.
  private record Reply(int status, byte[] body) {}

  /** One member within the others: {@code {"a": {"b": value}}} for the path {@code a/b}. */
  static Fields nested(String path, Object value) {
    int slash = path.indexOf('/');
    return slash < 0
        ? new Fields().put(path, value)
        : new Fields().put(path.substring(0, slash), nested(path.substring(slash + 1), value));
  }

  static List<Fields> hits(Fields reply) {
    return reply.get("hits", Fields.class).list("hits", Fields.class);
  }

  /** Makes all that was written searchable, and tells whether the index exists. */
  boolean refresh(String index) {
    return find("POST", index + "/_refresh", null).isPresent();
  }

  /** Visits every hit of a query, with these members of its source. */
  void scroll(String index, Fields query, List<String> members, Consumer<Fields> visitor) {
    Fields search =
        new Fields()
            .put("size", HITS_IN_A_REPLY)
            .put("sort", List.of("_doc"))
            .put("_source", members)
            .put("query", query);
    Fields reply = get("POST", index + "/_search?scroll=1m", search);
    hits(reply).forEach(visitor);
    while (hits(reply).size() == HITS_IN_A_REPLY) {
      reply = get("POST", SCROLL, cursor(reply).put("scroll", "1m"));
      hits(reply).forEach(visitor);
    }
    if (reply.find("_scroll_id", String.class).isPresent()) {
      call("DELETE", SCROLL, cursor(reply));
    }
  }

  Fields get(String method, String path, @Nullable Fields body) {
    return read(call(method, path, body));
  }

  /** The same, or nothing if there is no such index or entry. */
  Optional<Fields> find(String method, String path, @Nullable Fields body) {
    Reply reply = call(method, path, body);
    return reply.status() == 404 ? Optional.empty() : Optional.of(read(reply));
  }

  private static Fields cursor(Fields reply) {
    return new Fields().put("scroll_id", reply.get("_scroll_id", String.class));
  }

  private Fields read(Reply reply) {
    if (reply.status() == 403) {
      throw new ForbiddenException(name + ": this account may not refresh and search the index");
    }
    if (reply.status() / 100 != 2) {
      String refusal = name + ": it answered " + reply.status() + reason(reply);
      throw Bulk.mayPass(reply.status())
          ? new OutageException(refusal, null)
          : new StreamException(refusal);
    }
    Fields fields = decode(reply);
    if (fields.find("_shards", Fields.class).flatMap(s -> s.find("failed", Long.class)).orElse(0L)
        > 0) {
      throw new OutageException(name + ": some of its shards did not answer a search", null);
    }
    return fields;
  }

  private String reason(Reply reply) {
    try {
      return ": " + decode(reply).get("error", Fields.class).get("reason", String.class);
    } catch (CodecException noneGiven) {
      return "";
    }
  }

  private Fields decode(Reply reply) {
    return json.get().decode("reply", ByteBuffer.wrap(reply.body()));
  }

  private Reply call(String method, String path, @Nullable Fields body) {
    byte[] bytes = body == null ? null : json.get().encode("request", body);
    for (int retried = 0; ; retried++) {
      try {
        HttpResponse response = Async.await(server.call(method, path, bytes));
        var reply = new Reply(response.status(), Async.await(response.bytes(MAX_REPLY_BYTES)));
        if (!Bulk.mayPass(reply.status()) || retried == retries) {
          return reply;
        }
      } catch (StreamException e) {
        if (retried == retries) {
          throw StreamException.in(name, e);
        }
      }
      Async.await(Bulk.pause(retried));
    }
  }
}

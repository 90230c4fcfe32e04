package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Origin.Place;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Asks a cluster what an index has of some documents. Calls block.
 *
 * @param index its path, such as {@code /docs}
 */
record ClusterReader(String name, String index, Server server, Supplier<Codec> json, int retries) {
  private static final int NAMES_IN_A_QUERY = 50;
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

  /** The places of those documents that the index has, with all that was written until now. */
  Map<String, Set<Place>> places(Collection<String> documents) {
    var found = new HashMap<String, Set<Place>>();
    if (documents.isEmpty()) {
      return found;
    }
    Reply refreshed = call("POST", index + "/_refresh", null);
    if (refreshed.status() != 404) {
      read(refreshed);
      List<String> names = List.copyOf(documents);
      for (int i = 0; i < names.size(); i += NAMES_IN_A_QUERY) {
        scroll(names.subList(i, Math.min(names.size(), i + NAMES_IN_A_QUERY)), found);
      }
    }
    return found;
  }

  String text(String document, Place place) {
    Fields source =
        read(call("GET", index + "/_doc/" + Bulk.id(document, place), null))
            .get("_source", Fields.class);
    return source.get("text", String.class);
  }

  private void scroll(List<String> names, Map<String, Set<Place>> found) {
    Fields reply = read(call("POST", index + "/_search?scroll=1m", query(names)));
    while (collect(reply, names, found) == HITS_IN_A_REPLY) {
      reply = read(call("POST", SCROLL, cursor(reply).put("scroll", "1m")));
    }
    if (reply.find("_scroll_id", String.class).isPresent()) {
      call("DELETE", SCROLL, cursor(reply));
    }
  }

  /** A phrase finds a name under any mapping and at any length, but also finds longer names. */
  private static Fields query(List<String> names) {
    List<Fields> phrases =
        names.stream()
            .map(each -> new Fields().put("query", each).put("zero_terms_query", "all"))
            .map(phrase -> new Fields().put("match_phrase", new Fields().put("document", phrase)))
            .toList();
    return new Fields()
        .put("size", HITS_IN_A_REPLY)
        .put("sort", List.of("_doc"))
        .put("_source", List.of("document", "page", "passage"))
        .put("query", new Fields().put("bool", new Fields().put("should", phrases)));
  }

  /** Returns the number of hits in the reply. */
  private int collect(Fields reply, List<String> names, Map<String, Set<Place>> found) {
    List<Fields> hits = reply.get("hits", Fields.class).list("hits", Fields.class);
    for (Fields hit : hits) {
      Map<String, Object> source = hit.get("_source", Fields.class).asMap();
      if (source.get("document") instanceof String document
          && source.get("page") instanceof Long page
          && source.get("passage") instanceof Long passage
          && names.contains(document)) {
        found.computeIfAbsent(document, first -> new HashSet<>()).add(new Place(page, passage));
      }
    }
    return hits.size();
  }

  private static Fields cursor(Fields reply) {
    return new Fields().put("scroll_id", reply.get("_scroll_id", String.class));
  }

  private Fields read(Reply reply) {
    if (reply.status() == 403) {
      throw new ForbiddenException(name + ": this account may not refresh and search the index");
    }
    if (reply.status() / 100 != 2) {
      String refusal = name + ": it answered " + reply.status() + " to a search";
      throw Bulk.mayPass(reply.status())
          ? new OutageException(refusal, null)
          : new StreamException(refusal);
    }
    Fields fields = json.get().decode("reply", ByteBuffer.wrap(reply.body()));
    if (fields.find("_shards", Fields.class).flatMap(s -> s.find("failed", Long.class)).orElse(0L)
        > 0) {
      throw new OutageException(name + ": some of its shards did not answer a search", null);
    }
    return fields;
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

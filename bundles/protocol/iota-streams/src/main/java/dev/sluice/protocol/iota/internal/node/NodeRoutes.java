package dev.sluice.protocol.iota.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The five routes of a Chrysalis node that IOTA Streams calls, and our own for turns. Anyone may
 * read.
 *
 * @param token what a caller must show in order to write, if anything
 */
public record NodeRoutes(
    StoreNode node, Supplier<Codec> json, Optional<String> token, Counters counters)
    implements HttpHandler {
  static final String PREFIX = "/api/v1/";
  static final String BINARY = "application/octet-stream";

  /** Our extension: asks a listing of one message to hold its data, which saves a second call. */
  static final String INLINE = "inline";

  /** Our extension, as a path and as the feature that announces it. */
  static final String TURNS = "sluice-turns";

  private static final String MESSAGES = PREFIX + "messages";

  @Override
  public CompletableFuture<HttpResponse> handle(HttpRequest request) {
    return Async.attempt(() -> route(request))
        .thenApply(data -> reply(request.method().equals("POST") ? 201 : 200, "data", data))
        .exceptionallyCompose(this::refusal);
  }

  private CompletableFuture<Fields> route(HttpRequest request) {
    String path = String.valueOf(request.uri().getPath());
    if (request.method().equals("POST") && path.equals(MESSAGES)) {
      return post(request);
    }
    if (path.equals(PREFIX + TURNS)) {
      return turn(request);
    }
    if (!request.method().equals("GET")) {
      throw new HttpException(405, "use GET, or POST for a new message");
    }
    if (path.startsWith(MESSAGES + "/") && path.lastIndexOf('/') == MESSAGES.length()) {
      return node.message(hex(path.substring(MESSAGES.length() + 1)))
          .thenApply(
              found ->
                  describe(
                      found.orElseThrow(() -> new HttpException(404, "there is no such message"))));
    }
    return switch (path) {
      case PREFIX + "info" -> completedFuture(info());
      case PREFIX + "tips" ->
          completedFuture(new Fields().put("tipMessageIds", List.of(StoreNode.TIP.hex())));
      case MESSAGES ->
          list(hex(request.parameter("index").orElse("")), request.parameter(INLINE).isPresent());
      default -> throw new HttpException(404, "this node answers only what IOTA Streams needs");
    };
  }

  private void requireToken(HttpRequest request) {
    byte[] shown = request.bearer().orElse("").getBytes(UTF_8);
    if (token.isPresent() && !MessageDigest.isEqual(shown, token.get().getBytes(UTF_8))) {
      throw new HttpException(401, "writing needs the node's token");
    }
  }

  private CompletableFuture<Fields> turn(HttpRequest request) {
    requireToken(request);
    Bytes index = hex(request.parameter("index").orElse(""));
    Bytes holder = hex(request.parameter("holder").orElse(""));
    CompletableFuture<Boolean> held =
        switch (request.method()) {
          case "PUT" -> node.takeTurn(index, holder);
          case "DELETE" -> node.endTurn(index, holder).thenApply(unused -> false);
          default -> throw new HttpException(405, "use PUT to take a turn, and DELETE to end it");
        };
    return held.thenApply(yes -> new Fields().put("held", yes));
  }

  private CompletableFuture<Fields> post(HttpRequest request) {
    requireToken(request);
    // A web page cannot send this type to another origin unasked.
    if (!request.header("content-type").orElse("").toLowerCase(Locale.ROOT).startsWith(BINARY)) {
      throw new HttpException(415, "send the message as " + BINARY);
    }
    return request
        .bytes(NodeMessage.MAX_BYTES)
        .thenCompose(body -> node.post(NodeMessage.decode(ByteBuffer.wrap(body))))
        .thenApply(id -> new Fields().put("messageId", id.hex()));
  }

  private CompletableFuture<Fields> list(Bytes index, boolean inline) {
    return node.ids(index)
        .thenCompose(
            ids -> {
              Fields listing =
                  new Fields()
                      .put("index", index.hex())
                      .put("maxResults", Node.MAX_RESULTS)
                      .put("count", ids.size())
                      .put("messageIds", ids.stream().map(Bytes::hex).toList());
              return inline && ids.size() == 1
                  ? node.data(ids.get(0))
                      .thenApply(data -> listing.put(INLINE, data.map(Bytes::hex).orElse(null)))
                  : completedFuture(listing);
            });
  }

  private static Fields describe(NodeMessage message) {
    return new Fields()
        .put("networkId", Long.toUnsignedString(message.network()))
        .put("parentMessageIds", message.parents().stream().map(Bytes::hex).toList())
        .put(
            "payload",
            new Fields()
                .put("type", NodeMessage.INDEXATION)
                .put("index", message.index().hex())
                .put("data", message.data().hex()))
        .put("nonce", Long.toUnsignedString(message.nonce()));
  }

  /** Clients demand all of these, although there is no ledger for them to describe. */
  private static Fields info() {
    Fields info =
        new Fields()
            .put("name", "Sluice")
            .put("version", "1.0.0")
            .put("isHealthy", true)
            .put("networkId", StoreNode.NETWORK)
            .put("bech32HRP", "atoi")
            .put("features", List.of("PoW", TURNS));
    Stream.of(
            "minPoWScore",
            "messagesPerSecond",
            "referencedMessagesPerSecond",
            "referencedRate",
            "latestMilestoneTimestamp",
            "latestMilestoneIndex",
            "confirmedMilestoneIndex",
            "pruningIndex")
        .forEach(key -> info.put(key, 0));
    return info;
  }

  private static Bytes hex(String text) {
    if (text.length() > 2 * NodeMessage.MAX_INDEX || !text.matches("(\\p{XDigit}{2})+")) {
      throw new HttpException(400, "an id or index is 1 to 64 bytes in hex");
    }
    return Bytes.fromHex(text);
  }

  private CompletableFuture<HttpResponse> refusal(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    if (cause instanceof HttpException refused) {
      return refuse(refused.status(), StreamException.describe(refused));
    }
    if (cause instanceof CodecException) {
      return refuse(400, StreamException.describe(cause));
    }
    return cause instanceof StoreUnavailableException
        ? refuse(503, "the store is unavailable")
        : failedFuture(cause);
  }

  private CompletableFuture<HttpResponse> refuse(int status, String reason) {
    counters.increment("iota.refused." + status);
    return completedFuture(
        reply(
            status,
            "error",
            new Fields().put("code", Integer.toString(status)).put("message", reason)));
  }

  private HttpResponse reply(int status, String key, Fields value) {
    return HttpResponse.of(status)
        .withBody("application/json", json.get().encode("reply", new Fields().put(key, value)));
  }
}

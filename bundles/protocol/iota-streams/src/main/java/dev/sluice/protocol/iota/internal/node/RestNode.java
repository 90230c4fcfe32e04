package dev.sluice.protocol.iota.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A client of the REST API of a Chrysalis node. */
public final class RestNode implements Node {
  private static final int MAX_REPLY = 256 * 1024;
  private static final Duration TIPS_LIFE = Duration.ofSeconds(5);

  private record Tips(List<Bytes> ids, long asked) {}

  private record Info(long network, boolean givesTurns) {}

  private final HttpHandler client;
  private final Codec json;
  private final String url;
  private final Blake2b hash;
  private volatile @Nullable Info info;
  private volatile @Nullable Tips tips;

  public RestNode(HttpHandler client, Codec json, URI url, Blake2b hash) {
    this.client = client;
    this.json = json;
    this.url = url.toString().replaceAll("/+$", "");
    this.hash = hash;
  }

  @Override
  public CompletableFuture<Bytes> post(Bytes index, Bytes data) {
    return info()
        .thenCombine(
            tips(), (known, parents) -> new NodeMessage(known.network(), parents, index, data, 0))
        .thenCompose(
            message ->
                call(
                    request("POST", "messages")
                        .withBody(NodeRoutes.BINARY, message.encode().toArray()),
                    reply -> Bytes.fromHex(reply.get("messageId", String.class))));
  }

  @Override
  public Stream<Bytes> filedUnder(Bytes index) {
    return Async.await(
        get("messages?index=" + index.hex() + "&" + NodeRoutes.INLINE, this::listed));
  }

  @Override
  public CompletableFuture<Boolean> takeTurn(Bytes index, Bytes holder) {
    return turn("PUT", index, holder);
  }

  @Override
  public CompletableFuture<Void> endTurn(Bytes index, Bytes holder) {
    return turn("DELETE", index, holder).thenApply(unused -> null);
  }

  private CompletableFuture<Boolean> turn(String method, Bytes index, Bytes holder) {
    String path = NodeRoutes.TURNS + "?index=" + index.hex() + "&holder=" + holder.hex();
    return info()
        .thenCompose(
            known ->
                known.givesTurns()
                    ? call(request(method, path), reply -> reply.get("held", Boolean.class))
                    : completedFuture(true));
  }

  private Stream<Bytes> listed(Fields reply) {
    Optional<Bytes> only = reply.find(NodeRoutes.INLINE, String.class).map(Bytes::fromHex);
    List<Bytes> ids =
        reply.list("messageIds", String.class).stream()
            .limit(MAX_RESULTS)
            .map(Bytes::fromHex)
            .toList();
    return only.isPresent()
        ? only.stream()
        : ids.stream().flatMap(id -> Async.await(data(id)).stream());
  }

  private CompletableFuture<Optional<Bytes>> data(Bytes id) {
    return get(
        "messages/" + id.hex(),
        reply ->
            reply
                .find("payload", Fields.class)
                .flatMap(payload -> payload.find("data", String.class))
                .map(Bytes::fromHex));
  }

  @Override
  public String toString() {
    return "the node " + url;
  }

  /** A burst of messages shares its parents, which saves a call for each. */
  private CompletableFuture<List<Bytes>> tips() {
    Tips known = tips;
    if (known != null && System.nanoTime() - known.asked() < TIPS_LIFE.toNanos()) {
      return completedFuture(known.ids());
    }
    return get(
        "tips",
        reply -> {
          List<Bytes> ids = parents(reply);
          tips = new Tips(ids, System.nanoTime());
          return ids;
        });
  }

  private CompletableFuture<Info> info() {
    Info known = info;
    return known != null ? completedFuture(known) : get("info", this::learn);
  }

  private Info learn(Fields reply) {
    var learnt =
        new Info(
            NodeMessage.networkId(hash, reply.get("networkId", String.class)),
            reply.list("features", String.class).contains(NodeRoutes.TURNS));
    info = learnt;
    return learnt;
  }

  private static List<Bytes> parents(Fields tips) {
    return tips.list("tipMessageIds", String.class).stream()
        .sorted()
        .distinct()
        .map(Bytes::fromHex)
        .filter(tip -> tip.length() == Blake2b.LENGTH)
        .limit(NodeMessage.MAX_PARENTS)
        .toList();
  }

  private <T> CompletableFuture<T> get(String path, Function<Fields, T> read) {
    return call(request("GET", path), read);
  }

  private HttpRequest request(String method, String path) {
    return HttpRequest.of(method, URI.create(url + NodeRoutes.PREFIX + path));
  }

  private <T> CompletableFuture<T> call(HttpRequest request, Function<Fields, T> read) {
    return client
        .handle(request)
        .thenCompose(
            response -> response.bytes(MAX_REPLY).thenApply(body -> dataOf(response, body)))
        .thenApply(read)
        .exceptionallyCompose(failure -> failedFuture(explain(failure)));
  }

  private StreamException explain(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    return cause instanceof IOException && !(cause instanceof SSLException)
        ? OutageException.at(toString(), cause)
        : StreamException.in(toString(), cause);
  }

  private Fields dataOf(HttpResponse response, byte[] body) {
    if (response.isSuccess()) {
      return decode(body).get("data", Fields.class);
    }
    Optional<String> reason = reasonIn(body).map(text -> ", " + text);
    if (response.status() > 500 || response.status() == 429) {
      throw new OutageException(response + reason.orElse(""), null);
    }
    throw new StreamException(response + reason.orElse("; is it a Chrysalis node?"));
  }

  private Optional<String> reasonIn(byte[] refusal) {
    try {
      return Optional.of(decode(refusal).get("error", Fields.class).get("message", String.class));
    } catch (CodecException notFromANode) {
      return Optional.empty();
    }
  }

  private Fields decode(byte[] body) {
    return json.decode("the reply", ByteBuffer.wrap(body));
  }
}

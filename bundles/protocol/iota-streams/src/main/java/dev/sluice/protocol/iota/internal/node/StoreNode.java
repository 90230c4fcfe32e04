package dev.sluice.protocol.iota.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * A node in a store. {@code v1/m/ID} holds a message, and {@code v1/i/INDEX/N} the id and the hash
 * of the data of an index's Nth. Data that an index already holds is not filed again. {@code
 * v1/t/INDEX} holds whose turn it is, and expires.
 *
 * @param quota the most bytes in all
 * @param perIndex the most messages under one index
 */
public record StoreNode(Store store, Blake2b hash, long quota, int perIndex) implements Node {
  static final String NETWORK = "sluice";

  /** There is no Tangle to attach to, so this is the one tip for ever. */
  static final Bytes TIP = Bytes.of(new byte[Blake2b.LENGTH]);

  @Override
  public CompletableFuture<Bytes> post(Bytes index, Bytes data) {
    return post(
        new NodeMessage(NodeMessage.networkId(hash, NETWORK), List.of(TIP), index, data, 0));
  }

  CompletableFuture<Bytes> post(NodeMessage message) {
    Bytes digest = hash.of(message.data());
    return entries(message.index())
        .thenCompose(
            entries ->
                entries.stream()
                    .filter(entry -> entry.slice(Blake2b.LENGTH, entry.length()).equals(digest))
                    .findFirst()
                    .map(entry -> completedFuture(idOf(entry)))
                    .orElseGet(() -> file(message, digest, entries.size())));
  }

  CompletableFuture<List<Bytes>> ids(Bytes index) {
    return entries(index).thenApply(entries -> entries.stream().map(StoreNode::idOf).toList());
  }

  @Override
  public Stream<Bytes> filedUnder(Bytes index) {
    return Async.await(ids(index)).stream().flatMap(id -> Async.await(data(id)).stream());
  }

  @Override
  public CompletableFuture<Boolean> takeTurn(Bytes index, Bytes holder) {
    String key = turnKey(index);
    return store
        .get(key)
        .thenCompose(
            current -> {
              if (!current.map(Bytes::of).orElse(holder).equals(holder)) {
                return completedFuture(false);
              }
              Batch batch =
                  current.isPresent()
                      ? new Batch().expect(key, holder.toArray())
                      : new Batch().expectAbsent(key);
              return store
                  .commit(batch.put(key, holder.toArray(), Instant.now().plus(TURN)))
                  .thenApply(outcome -> outcome == Store.Outcome.COMMITTED);
            });
  }

  @Override
  public CompletableFuture<Void> endTurn(Bytes index, Bytes holder) {
    return store
        .commit(new Batch().expect(turnKey(index), holder.toArray()).delete(turnKey(index)))
        .thenApply(unused -> null);
  }

  CompletableFuture<Optional<Bytes>> data(Bytes id) {
    return message(id).thenApply(found -> found.map(NodeMessage::data));
  }

  CompletableFuture<Optional<NodeMessage>> message(Bytes id) {
    return store
        .get(messageKey(id))
        .thenApply(found -> found.map(ByteBuffer::wrap).map(NodeMessage::decode));
  }

  @Override
  public String toString() {
    return "the store";
  }

  private CompletableFuture<Bytes> file(NodeMessage message, Bytes digest, int number) {
    if (number >= perIndex) {
      return failedFuture(
          new HttpException(409, "the index already holds " + number + " messages"));
    }
    Bytes encoded = message.encode();
    Bytes id = hash.of(encoded);
    String entry = prefix(message.index()) + HexFormat.of().toHexDigits((short) number);
    Batch batch =
        new Batch()
            .expectAbsent(entry)
            .put(entry, Bytes.concat(id, digest).toArray(), Batch.NEVER)
            .put(messageKey(id), encoded.toArray(), Batch.NEVER)
            .quota(quota);
    return store
        .commit(batch)
        .thenCompose(
            outcome ->
                switch (outcome) {
                  case COMMITTED -> completedFuture(id);
                  case CONFLICT -> post(message);
                  case FULL -> failedFuture(new HttpException(507, "the node's quota is used up"));
                });
  }

  private CompletableFuture<List<Bytes>> entries(Bytes index) {
    return store
        .list(prefix(index), prefix(index), MAX_RESULTS, Integer.MAX_VALUE)
        .thenApply(page -> page.entries().stream().map(entry -> Bytes.of(entry.value())).toList());
  }

  private static Bytes idOf(Bytes entry) {
    return entry.slice(0, Blake2b.LENGTH);
  }

  private static String prefix(Bytes index) {
    return "v1/i/" + index.hex() + "/";
  }

  private static String turnKey(Bytes index) {
    return "v1/t/" + index.hex();
  }

  private static String messageKey(Bytes id) {
    return "v1/m/" + id.hex();
  }
}

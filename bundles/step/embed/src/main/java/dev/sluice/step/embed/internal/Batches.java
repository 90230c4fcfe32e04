package dev.sluice.step.embed.internal;

import dev.sluice.api.step.BadInputException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Embedding;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Gathers the texts that come at about the same time, and has them embedded together. */
final class Batches implements Model {
  /** A batch that is not full leaves once no text has joined it for so long. */
  private static final Duration LINGER = Duration.ofMillis(50);

  /** Servers also limit the tokens of one request. */
  private static final int MAX_CHARACTERS = 256 * 1024;

  private record Item(String text, CompletableFuture<Embedding> result) {}

  private final int size;
  private final Function<List<String>, CompletableFuture<List<Embedding>>> server;
  private List<Item> waiting = new ArrayList<>();
  private long characters;

  /** The server gives the embeddings in the order of the texts. */
  Batches(int size, Function<List<String>, CompletableFuture<List<Embedding>>> server) {
    this.size = size;
    this.server = server;
  }

  @Override
  public CompletableFuture<Embedding> embed(String text) {
    var item = new Item(text, new CompletableFuture<>());
    List<Item> full;
    synchronized (this) {
      waiting.add(item);
      characters += text.length();
      full = waiting.size() == size || characters >= MAX_CHARACTERS ? takeIfLast(item) : List.of();
    }
    if (full.isEmpty()) {
      Async.after(LINGER).thenCompose(unused -> Async.run(() -> send(takeIfLast(item))));
    }
    send(full);
    return item.result;
  }

  private synchronized List<Item> takeIfLast(Item item) {
    if (waiting.isEmpty() || !waiting.get(waiting.size() - 1).equals(item)) {
      return List.of();
    }
    List<Item> batch = waiting;
    waiting = new ArrayList<>();
    characters = 0;
    return batch;
  }

  private void send(List<Item> items) {
    List<Item> batch = items.stream().filter(item -> !item.result.isDone()).toList();
    if (batch.isEmpty()) {
      return;
    }
    Async.attempt(() -> server.apply(batch.stream().map(Item::text).toList()))
        .whenComplete(
            (embeddings, failure) -> {
              if (failure == null) {
                for (int i = 0; i < batch.size(); i++) {
                  batch.get(i).result.complete(embeddings.get(i));
                }
              } else if (batch.size() > 1
                  && StreamException.find(failure, BadInputException.class).isPresent()) {
                // One text that the server will not take must not fail the others.
                send(batch.subList(0, batch.size() / 2));
                send(batch.subList(batch.size() / 2, batch.size()));
              } else {
                batch.forEach(
                    item -> item.result.completeExceptionally(StreamException.unwrap(failure)));
              }
            });
  }
}

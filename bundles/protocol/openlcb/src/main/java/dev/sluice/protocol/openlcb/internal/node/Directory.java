package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Which alias each node has. */
final class Directory {
  private static final Duration ROLL_CALL = Duration.ofSeconds(1);

  /** The standard's limit for a reply. */
  private static final Duration REPLY = Duration.ofMillis(750);

  private final Node node;
  private final Map<Integer, NodeId> ids = new HashMap<>();

  /** The aliases that were found to have their ID to themselves. */
  private final Set<Integer> sole = new HashSet<>();

  Directory(Node node) {
    this.node = node;
  }

  /** Notes an alias, and returns those which thereby no longer mean what they did. */
  List<Integer> learn(NodeId id, int alias) {
    List<Integer> stale =
        ids.entrySet().stream()
            .filter(known -> (known.getKey() == alias) != known.getValue().equals(id))
            .map(Map.Entry::getKey)
            .toList();
    stale.forEach(this::forget);
    ids.put(alias, id);
    return stale;
  }

  Optional<Integer> aliasOf(NodeId id) {
    return ids.entrySet().stream()
        .filter(known -> known.getValue().equals(id))
        .map(Map.Entry::getKey)
        .findAny();
  }

  void forget(int alias) {
    ids.remove(alias);
    sole.remove(alias);
  }

  void clear() {
    ids.clear();
    sole.clear();
  }

  /** Asks the network each time, since a stale alias could lead a write to the wrong node. */
  CompletableFuture<Integer> find(NodeId id) {
    CompletableFuture<Message> verified =
        node.replies.expect(
            Replies.ANYONE,
            message -> message.mti() == Mti.VERIFIED && message.number(0, 6) == id.value());
    call(id, verified);
    return node.clock
        .within(node.settings.timeout(), "no node with this ID answered", verified)
        .thenApply(Message::source);
  }

  /** Fails if two boards answer to an ID. It listens for a second only the first time. */
  CompletableFuture<Void> requireSole(NodeId id) {
    if (aliasOf(id).filter(sole::contains).isPresent()) {
      return completedFuture(null);
    }
    return answers(() -> find(id).thenCompose(first -> node.clock.pause(REPLY)))
        .thenAccept(
            present -> {
              present.values().removeIf(other -> !other.equals(id));
              if (present.size() > 1) {
                throw new StreamException(
                    present.size() + " boards have this ID; unplug all but one");
              }
              sole.addAll(present.keySet());
            });
  }

  /** The nodes that answer a roll call, by alias. */
  CompletableFuture<Map<Integer, NodeId>> everyone() {
    return answers(
        () -> {
          node.link.send(Mti.VERIFY_GLOBAL, 0);
          return node.clock.pause(ROLL_CALL);
        });
  }

  /** Who has stated its ID by the end of an inquiry. */
  private CompletableFuture<Map<Integer, NodeId>> answers(
      Supplier<CompletableFuture<Void>> inquiry) {
    Map<Integer, NodeId> present = new HashMap<>();
    CompletableFuture<Message> listening =
        node.replies.expect(
            Replies.ANYONE,
            message -> {
              long id = message.number(0, 6);
              if (message.mti() == Mti.INITIALIZED) {
                // A node that restarts under another alias is not a second one.
                present.values().removeIf(known -> known.value() == id);
              }
              if ((message.mti() == Mti.VERIFIED || message.mti() == Mti.INITIALIZED) && id != 0) {
                present.put(message.source(), new NodeId(id));
              }
              return false;
            });
    return inquiry
        .get()
        .whenComplete((unused, failure) -> listening.cancel(false))
        .thenApply(unused -> present);
  }

  private void call(NodeId id, CompletableFuture<Message> verified) {
    if (!verified.isDone()) {
      node.link.send(Mti.VERIFY_GLOBAL, 0, Bytes.field(id.value(), 6));
      node.clock.after(ROLL_CALL, () -> call(id, verified));
    }
  }
}

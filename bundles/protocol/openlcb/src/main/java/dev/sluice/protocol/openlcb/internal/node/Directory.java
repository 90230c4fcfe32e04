package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Which alias each node has. */
final class Directory {
  private static final Duration ROLL_CALL = Duration.ofSeconds(1);

  private final Node node;
  private final Map<Integer, NodeId> ids = new HashMap<>();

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
    stale.forEach(ids::remove);
    ids.put(alias, id);
    return stale;
  }

  void forget(int alias) {
    ids.remove(alias);
  }

  void clear() {
    ids.clear();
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

  /** The nodes that answer a roll call, by alias. */
  CompletableFuture<Map<Integer, NodeId>> everyone() {
    var present = new HashSet<Integer>();
    CompletableFuture<Message> listening =
        node.replies.expect(
            Replies.ANYONE,
            message -> {
              present.add(message.source());
              return false;
            });
    node.link.send(Mti.VERIFY_GLOBAL, 0);
    return node.clock
        .pause(ROLL_CALL)
        .thenApply(
            unused -> {
              listening.cancel(false);
              var answered = new HashMap<>(ids);
              answered.keySet().retainAll(present);
              return answered;
            });
  }

  private void call(NodeId id, CompletableFuture<Message> verified) {
    if (!verified.isDone()) {
      node.link.send(Mti.VERIFY_GLOBAL, 0, Bytes.field(id.value(), 6));
      node.clock.after(ROLL_CALL, () -> call(id, verified));
    }
  }
}

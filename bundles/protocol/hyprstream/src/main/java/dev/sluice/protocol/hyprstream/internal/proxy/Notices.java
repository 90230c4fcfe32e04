package dev.sluice.protocol.hyprstream.internal.proxy;

import dev.sluice.api.transport.message.Peer;
import dev.sluice.protocol.hyprstream.internal.proxy.Topic.Cursor;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Tells a subscriber that its stream cannot go on, by ending its connection with the reason. Only
 * one that has asked is told, since another may have many streams on one connection.
 */
final class Notices {
  /** How long a publisher has to connect again. */
  private static final long GRACE_MS = 5000;

  private static final int MAX_UNTOLD = 1024;

  private final Set<Peer> attentive = new HashSet<>();
  private final Map<Cursor, Long> strandedSince = new HashMap<>();

  /** By topic, the latest refusals that came before their subscriber. */
  private final Map<String, String> untold = new LinkedHashMap<>();

  void attend(Peer subscriber) {
    attentive.add(subscriber);
  }

  void forget(Peer subscriber) {
    attentive.remove(subscriber);
  }

  /** Tells a topic's subscribers why it will not come. With none to hear it, the reason waits. */
  void turnAway(String topic, List<Cursor> cursors, String reason) {
    if (cursors.stream().noneMatch(cursor -> attentive.contains(cursor.peer))) {
      untold.put(topic, reason);
      if (untold.size() > MAX_UNTOLD) {
        untold.remove(untold.keySet().iterator().next());
      }
    }
    List.copyOf(cursors).forEach(cursor -> tell(cursor, reason));
  }

  /** Passes on a reason that has waited, unless the topic has been registered since. */
  void catchUp(Cursor cursor) {
    String reason = untold.remove(cursor.topic.name);
    if (reason != null && cursor.topic.signer == null) {
      tell(cursor, reason);
    }
  }

  /** Notes that a subscriber's stream has no publisher. */
  void strand(Cursor cursor, long now) {
    if (attentive.contains(cursor.peer)) {
      strandedSince.putIfAbsent(cursor, now);
    }
  }

  void relieve(Cursor cursor) {
    strandedSince.remove(cursor);
  }

  /**
   * Tells those who have waited in vain and have had all there is. A whole stream is not harmed.
   */
  void tellStranded(long now) {
    for (Cursor cursor : List.copyOf(strandedSince.keySet())) {
      if (now - strandedSince.getOrDefault(cursor, now) >= GRACE_MS && !cursor.isBehind()) {
        relieve(cursor);
        tell(cursor, "the stream was cut off, and its publisher has not come back");
      }
    }
  }

  void tell(Cursor cursor, String reason) {
    if (attentive.contains(cursor.peer)) {
      // JeroMQ does not hear the reason for a refusal, so it goes as a message too.
      cursor.peer.send(Wire.notice(reason));
      cursor.peer.refuse(reason);
    }
  }
}

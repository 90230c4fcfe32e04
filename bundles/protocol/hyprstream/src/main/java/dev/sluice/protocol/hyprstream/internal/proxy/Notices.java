package dev.sluice.protocol.hyprstream.internal.proxy;

import dev.sluice.api.transport.message.Peer;
import dev.sluice.protocol.hyprstream.internal.proxy.Topic.Cursor;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.util.HashMap;
import java.util.HashSet;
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

  private final Set<Peer> attentive = new HashSet<>();
  private final Map<Cursor, Long> strandedSince = new HashMap<>();

  void attend(Peer subscriber) {
    attentive.add(subscriber);
  }

  void forget(Peer subscriber) {
    attentive.remove(subscriber);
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

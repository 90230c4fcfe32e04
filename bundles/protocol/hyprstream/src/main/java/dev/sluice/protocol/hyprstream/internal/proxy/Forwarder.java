package dev.sluice.protocol.hyprstream.internal.proxy;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.protocol.hyprstream.internal.proxy.Topic.Cursor;
import dev.sluice.protocol.hyprstream.internal.wire.Keys;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each topic's messages, and sends them to each subscriber as fast as that one takes them. It
 * never looks inside a message. One thread owns it; times are Unix milliseconds.
 */
final class Forwarder {
  /** A subscriber's backlog, in place of the spec's high-water mark of 100,000 messages. */
  private static final long BACKLOG = 32 << 20;

  private static final long PACED_BACKLOG = 128 << 10;
  private static final long PACED_BYTES = 1 << 20;

  private final Map<String, Topic> topics = new HashMap<>();
  private final Map<Peer, Map<String, Cursor>> subscribers = new HashMap<>();
  private final Map<Peer, Set<Cursor>> lagging = new HashMap<>();
  private final Map<Peer, Topic> pacedTopics = new HashMap<>();
  private final Notices notices = new Notices();
  private final Consumer<String> count;
  private final LongSupplier totalBacklog;
  private final int maxPending;
  private final int maxTopics;
  private final long ttl;
  private final long maxLifetime;
  private final long quota;
  private final long topicQuota;
  private int registered;
  private int subscriptions;
  private long bytes;
  private Predicate<String> mayBegin = signer -> true;

  Forwarder(Options options, Consumer<String> count, LongSupplier totalBacklog) {
    this.count = count;
    this.totalBacklog = totalBacklog;
    maxPending = options.get(ProxyOptions.MAX_PENDING);
    maxTopics = options.get(ProxyOptions.MAX_TOPICS);
    ttl = options.get(ProxyOptions.MESSAGE_TTL).toMillis();
    maxLifetime = options.get(ProxyOptions.MAX_LIFETIME).toMillis();
    quota = options.get(ProxyOptions.QUOTA);
    topicQuota = options.get(ProxyOptions.TOPIC_QUOTA);
  }

  /** Takes a registration that has been admitted. A second from the same signer only renews. */
  Optional<Refusal> register(Registration admitted, Peer publisher, long now) {
    Topic topic = live(admitted.topic(), now);
    if (topic == null) {
      if (!mayBegin.test(admitted.signer())) {
        return Optional.of(Refusal.STOPPING);
      }
      if (registered >= maxTopics) {
        return Optional.of(Refusal.FULL);
      }
      registered++;
      topic = topics.computeIfAbsent(admitted.topic(), Topic::new);
      topic.signer = admitted.signer();
      count.accept("registered");
    } else if (!admitted.signer().equals(topic.signer)) {
      return Optional.of(Refusal.TAKEN);
    }
    topic.expires = Math.min(admitted.expires(), now + maxLifetime);
    topic.abandoned = false;
    topic.cursors.forEach(notices::relieve);
    if (admitted.paced() && !publisher.equals(topic.paced)) {
      if (topic.paced != null) {
        topic.paced.pause(false);
      }
      topic.paced = publisher;
      topic.holding = false;
      pacedTopics.put(publisher, topic);
    }
    return Optional.empty();
  }

  /** Tells those who wait for a stream why it will not come. */
  void turnAway(String name, String reason) {
    Topic topic = topics.get(name);
    notices.turnAway(name, topic == null ? List.of() : topic.cursors, reason);
  }

  void publisherLeft(Peer publisher, long now) {
    Topic topic = pacedTopics.remove(publisher);
    if (topic != null && publisher.equals(topic.paced)) {
      topic.abandoned = true;
      topic.cursors.forEach(cursor -> notices.strand(cursor, now));
    }
  }

  /** Takes a subscriber's wish for {@link Notices}. If it is midway, its topic should be known. */
  void attend(Peer peer, boolean midway, long now) {
    notices.attend(peer);
    for (Cursor cursor : List.copyOf(subscribers.getOrDefault(peer, Map.of()).values())) {
      notices.catchUp(cursor);
      if (cursor.topic.abandoned || (midway && cursor.topic.signer == null)) {
        notices.strand(cursor, now);
      }
    }
  }

  void tellStranded(long now) {
    notices.tellStranded(now);
  }

  /** Takes no new topic, except from the signer whose routes may still have streams to begin. */
  void drain(String ownSigner) {
    mayBegin = ownSigner::equals;
  }

  boolean isIdle(long now) {
    return topics.values().stream().noneMatch(topic -> topic.isUnderWay(now));
  }

  /** Tells both ends of each stream under way that it has failed. */
  void cutOff(long now) {
    for (Topic topic : topics.values()) {
      if (topic.isUnderWay(now)) {
        topic.cursors.forEach(cursor -> notices.tell(cursor, Wire.STOPPED));
        if (topic.paced != null) {
          topic.paced.refuse(Wire.STOPPED);
        }
      }
    }
  }

  boolean isRegistered(String name, long now) {
    return live(name, now) != null;
  }

  /** Keeps and forwards a message, and tells whether its topic is registered. */
  boolean publish(String name, List<byte[]> frames, byte[] mac, long now) {
    Topic topic = live(name, now);
    if (topic == null) {
      count.accept("dropped.unregistered");
      return false;
    }
    Window window = topic.window;
    bytes += window.add(frames, mac, now);
    topic.lastMessage = now;
    for (Cursor cursor : topic.cursors) {
      send(cursor);
    }
    while (window.end() - window.first() > maxPending || window.bytes() > topicQuota) {
      dropFirst(topic, "dropped.overflow");
    }
    if (bytes > quota) {
      makeRoom();
    }
    pace(topic);
    return true;
  }

  /** Sends all that is kept, also to a peer that had subscribed before. */
  void subscribe(Peer peer, String name, long now) {
    Cursor cursor = subscribers.getOrDefault(peer, Map.of()).get(name);
    if (cursor == null) {
      if (!Keys.isTopic(name) || subscriptions >= maxTopics) {
        count.accept("refused.subscription");
        return;
      }
      subscriptions++;
      cursor = new Cursor(topics.computeIfAbsent(name, Topic::new), peer);
      subscribers.computeIfAbsent(peer, unused -> new HashMap<>()).put(name, cursor);
      expire(cursor.topic, now);
      cursor.topic.cursors.add(cursor);
    } else if (cursor.topic.mayReplay(now)) {
      expire(cursor.topic, now);
    } else {
      count.accept("refused.resume");
      return;
    }
    cursor.next = 0;
    send(cursor);
    pace(cursor.topic);
  }

  /** The topic and its messages stay, for a subscriber that returns. */
  void unsubscribe(Peer peer, String name) {
    Map<String, Cursor> own = subscribers.get(peer);
    Cursor cursor = own == null ? null : own.remove(name);
    if (cursor != null) {
      lagging.computeIfPresent(
          peer, (unused, behind) -> behind.remove(cursor) && behind.isEmpty() ? null : behind);
      notices.relieve(cursor);
      cursor.topic.cursors.remove(cursor);
      subscriptions--;
      if (isUnused(cursor.topic)) {
        topics.remove(name);
      }
    }
  }

  void disconnected(Peer peer) {
    List.copyOf(subscribers.getOrDefault(peer, Map.of()).keySet())
        .forEach(name -> unsubscribe(peer, name));
    subscribers.remove(peer);
    notices.forget(peer);
  }

  void drained(Peer peer) {
    Set<Cursor> behind = lagging.remove(peer);
    if (behind != null) {
      for (Cursor cursor : behind) {
        send(cursor);
        pace(cursor.topic);
      }
    }
  }

  /** Sends what follows a MAC again. A resume does not say who asks, so all subscribers get it. */
  void resume(String name, byte[] mac, long now) {
    Topic topic = live(name, now);
    if (topic == null || !topic.mayReplay(now)) {
      count.accept("refused.resume");
      return;
    }
    expire(topic, now);
    OptionalLong from = topic.window.after(mac);
    count.accept(from.isPresent() ? "resumed" : "resume.missed");
    for (Cursor cursor : topic.cursors) {
      cursor.next = Math.min(cursor.next, from.orElse(Long.MAX_VALUE));
      send(cursor);
    }
  }

  void compact(long now) {
    topics.values().forEach(topic -> expire(topic, now));
    topics.values().removeIf(Forwarder::isUnused);
  }

  private @Nullable Topic live(String name, long now) {
    Topic topic = topics.get(name);
    if (topic != null && topic.expires <= now) {
      expire(topic, now);
      return null;
    }
    return topic;
  }

  private void send(Cursor cursor) {
    Topic topic = cursor.topic;
    cursor.next = Math.max(cursor.next, topic.window.first());
    // When all backlogs together are large, a peer gets more only once it has taken what it has.
    long limit =
        totalBacklog.getAsLong() > quota / 4 ? 1 : topic.paced == null ? BACKLOG : PACED_BACKLOG;
    while (cursor.next < topic.window.end() && cursor.peer.backlog() < limit) {
      cursor.peer.send(topic.window.get(cursor.next++).frames());
    }
    topic.unsent = Math.max(topic.unsent, cursor.next);
    if (cursor.next < topic.window.end()) {
      lagging.computeIfAbsent(cursor.peer, unused -> new LinkedHashSet<>()).add(cursor);
    }
  }

  /**
   * Holds a publisher while the fastest subscriber is half a window behind. The rest is for
   * resumes.
   */
  private void pace(Topic topic) {
    if (topic.paced != null) {
      Window window = topic.window;
      boolean behind =
          2 * (window.end() - Math.max(topic.unsent, window.first())) >= maxPending
              || window.bytesFrom(topic.unsent) >= Math.min(PACED_BYTES, topicQuota / 2);
      if (behind != topic.holding) {
        topic.holding = behind;
        topic.paced.pause(behind);
      }
    }
  }

  private void expire(Topic topic, long now) {
    Window window = topic.window;
    boolean over = topic.expires <= now;
    boolean awaited = topic.paced != null && (topic.holding || !topic.cursors.isEmpty());
    long spared = awaited && !over ? topic.unsent : window.end();
    while (window.first() < spared && (over || now - window.get(window.first()).received() > ttl)) {
      dropFirst(topic, "dropped.expired");
    }
    pace(topic);
    if (over && topic.signer != null) {
      topic.signer = null;
      topic.paced = null;
      registered--;
    }
  }

  /** Frees an eighth of the quota: first what has been sent, then from the largest topics. */
  private void makeRoom() {
    long goal = quota - quota / 8;
    for (Topic topic : topics.values()) {
      while (bytes > goal && topic.window.first() < topic.unsent) {
        dropFirst(topic, "dropped.quota");
      }
    }
    for (long share = topicQuota; bytes > goal; share /= 2) {
      for (Topic topic : topics.values()) {
        while (bytes > goal && topic.window.bytes() > share) {
          dropFirst(topic, "dropped.quota");
        }
        pace(topic);
      }
    }
  }

  /** Counts only a message that nobody has been sent. */
  private void dropFirst(Topic topic, String counter) {
    if (topic.window.first() >= topic.unsent) {
      count.accept(counter);
    }
    bytes -= topic.window.dropFirst();
  }

  private static boolean isUnused(Topic topic) {
    return topic.signer == null && topic.cursors.isEmpty();
  }
}

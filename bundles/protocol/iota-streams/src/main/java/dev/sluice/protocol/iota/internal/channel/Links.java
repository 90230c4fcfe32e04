package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The link states of the latest Keyloads and packets, and of each sender's last message. */
final class Links {
  private static final int MAX_KEYLOADS = 4096;
  private static final int MAX_PACKETS = 65_536;
  private static final int SAVED_KEYLOADS = 64;
  private static final int SAVED_PACKETS = 256;

  private final Link announce;
  private final Map<Bytes, Link> byId = new HashMap<>();
  private final Deque<Link> keyloads = new ArrayDeque<>();
  private final Deque<Link> packets = new ArrayDeque<>();
  private final Map<Identifier, Link> lastOf = new HashMap<>();

  Links(Link announce) {
    this.announce = announce;
  }

  Optional<Link> find(Bytes id) {
    Link link = id.equals(announce.id()) ? announce : byId.get(id);
    return link != null
        ? Optional.of(link)
        : lastOf.values().stream().filter(last -> last.id().equals(id)).findAny();
  }

  /** Empty if the message is unknown. */
  Bytes state(Bytes id) {
    return find(id).map(Link::state).orElse(Bytes.EMPTY);
  }

  boolean isRecent(Bytes id) {
    return byId.containsKey(id);
  }

  Optional<Link> lastOf(Identifier sender) {
    return Optional.ofNullable(lastOf.get(sender));
  }

  /** The newest Keyload and the newest packet that pass a test. */
  Stream<Link> newest(Predicate<Link> test) {
    return Stream.of(keyloads, packets).flatMap(kind -> kind.stream().filter(test).limit(1));
  }

  void add(Link link) {
    lastOf.put(link.sender(), link);
    if (byId.putIfAbsent(link.id(), link) == null) {
      boolean keyload = link.id().equals(link.branch().root());
      Deque<Link> order = keyload ? keyloads : packets;
      order.addFirst(link);
      if (order.size() > (keyload ? MAX_KEYLOADS : MAX_PACKETS)) {
        byId.remove(order.removeLast().id());
      }
    }
  }

  /** Few enough to save before every send, in the order in which to add them again. */
  List<Link> toSave(int unsent) {
    var saved = new ArrayList<>(lastOf.values());
    packets.stream().limit(SAVED_PACKETS + (long) unsent).forEach(saved::add);
    keyloads.stream().limit(SAVED_KEYLOADS).forEach(saved::add);
    // A sender's last message that is older than all these must not come back as the newest.
    Set<Link> latest = Set.copyOf(saved.subList(lastOf.size(), saved.size()));
    lastOf.values().stream().filter(last -> !latest.contains(last)).forEach(saved::add);
    Collections.reverse(saved);
    return saved;
  }
}

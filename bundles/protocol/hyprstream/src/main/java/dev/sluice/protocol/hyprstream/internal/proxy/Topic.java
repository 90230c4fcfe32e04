package dev.sluice.protocol.hyprstream.internal.proxy;

import dev.sluice.api.transport.message.Peer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that the proxy knows of one topic. Until it is registered it has only subscribers. */
final class Topic {
  /** How far one subscriber has got. */
  static final class Cursor {
    final Topic topic;
    final Peer peer;
    long next;

    Cursor(Topic topic, Peer peer) {
      this.topic = topic;
      this.peer = peer;
    }

    boolean isBehind() {
      return next < topic.window.end() || peer.backlog() > 0;
    }
  }

  private static final int REPLAYS_PER_SECOND = 10;
  private static final long QUIET_MS = 2000;

  final String name;
  final Window window = new Window();
  final List<Cursor> cursors = new ArrayList<>(1);
  @Nullable String signer;
  long expires;

  /** The connection that asked to be held back rather than have messages dropped. */
  @Nullable Peer paced;

  boolean holding;

  /** Whether that connection has ended, and no other has taken its place. */
  boolean abandoned;

  long lastMessage;

  /** The number of the first message that no subscriber has been sent. */
  long unsent;

  private long second;
  private int replays;

  Topic(String name) {
    this.name = name;
  }

  /** The proxy cannot see a stream's end, so an unpaced one counts until it has fallen quiet. */
  boolean isUnderWay(long now) {
    boolean mayGoOn = (paced != null && !abandoned) || now - lastMessage < QUIET_MS;
    boolean served = abandoned && cursors.isEmpty() && unsent == window.end();
    return (mayGoOn && !served) || cursors.stream().anyMatch(Cursor::isBehind);
  }

  boolean mayReplay(long now) {
    if (now / 1000 != second) {
      second = now / 1000;
      replays = 0;
    }
    return ++replays <= REPLAYS_PER_SECOND;
  }
}

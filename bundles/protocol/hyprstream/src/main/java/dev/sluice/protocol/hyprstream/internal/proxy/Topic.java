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
  }

  private static final int REPLAYS_PER_SECOND = 10;

  final String name;
  final Window window = new Window();
  final List<Cursor> cursors = new ArrayList<>(1);
  @Nullable String signer;
  long expires;

  /** The connection that asked to be held back rather than have messages dropped. */
  @Nullable Peer paced;

  boolean holding;

  /** The number of the first message that no subscriber has been sent. */
  long unsent;

  private long second;
  private int replays;

  Topic(String name) {
    this.name = name;
  }

  boolean mayReplay(long now) {
    if (now / 1000 != second) {
      second = now / 1000;
      replays = 0;
    }
    return ++replays <= REPLAYS_PER_SECOND;
  }
}

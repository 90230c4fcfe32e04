package dev.sluice.protocol.hyprstream.internal.client;

import dev.sluice.api.transport.message.Peer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The latest messages that a publisher has sent, to send again over a new connection. A subscriber
 * skips those that it has had. The loop owns it.
 */
final class Replay {
  /** Half of what a subscriber's chain remembers. */
  private static final int MAX_MESSAGES = 1024;

  /** About what a proxy and the sockets to it can lose. */
  private static final long MAX_BYTES = 8 << 20;

  /** What each keeps even when all of them together are over their budget. */
  private static final long MIN_BYTES = 16 << 10;

  private static final long BUDGET = Runtime.getRuntime().maxMemory() / 16;
  private static final AtomicLong ALL_BYTES = new AtomicLong();

  private final Deque<List<byte[]>> messages = new ArrayDeque<>(2);
  private long bytes;

  void add(List<byte[]> frames) {
    messages.add(frames);
    count(frames, 1);
    while (messages.size() > MAX_MESSAGES
        || bytes > (ALL_BYTES.get() > BUDGET ? MIN_BYTES : MAX_BYTES)) {
      count(messages.remove(), -1);
    }
  }

  void sendTo(Peer proxy) {
    messages.forEach(proxy::send);
  }

  void clear() {
    messages.clear();
    ALL_BYTES.addAndGet(-bytes);
    bytes = 0;
  }

  private void count(List<byte[]> frames, int sign) {
    long size = 0;
    for (byte[] frame : frames) {
      size += frame.length;
    }
    bytes += sign * size;
    ALL_BYTES.addAndGet(sign * size);
  }
}

package dev.sluice.transport.zeromq.internal;

import java.io.IOException;
import java.nio.channels.ReadableByteChannel;
import java.time.Duration;

/**
 * Decides when a paused peer is sent a PONG. A libzmq peer with heartbeats hangs up if its PING
 * goes unanswered, and that PING waits behind messages that we are not reading. But a byte sent to
 * a peer that has closed makes its kernel drop what it still had for us. So a peer that has not yet
 * sent a PING gets a PONG only once we have read ahead, and found it quiet.
 */
final class KeepAlive {
  static final Duration INTERVAL = Duration.ofMillis(100);

  /** What all connections of a loop may read ahead together. */
  private static final long READ_AHEAD = 16 << 20;

  private final Loop loop;
  private final Inbox inbox;
  private boolean mayPing;
  private boolean hasPinged;
  private long borrowed;

  KeepAlive(Loop loop, Inbox inbox) {
    this.loop = loop;
    this.inbox = inbox;
  }

  /** Heartbeats came with ZMTP 3.1. */
  void greeted(byte[] greeting) {
    mayPing = greeting[10] > 3 || greeting[11] > 0;
  }

  void pinged() {
    hasPinged = true;
  }

  boolean isNeeded() {
    return mayPing || hasPinged;
  }

  boolean isDue(ReadableByteChannel channel) throws IOException {
    while (!hasPinged && loop.readAhead() < READ_AHEAD) {
      int before = inbox.size();
      if (!inbox.readFrom(channel)) {
        return false;
      }
      if (inbox.size() == before) {
        return true;
      }
      borrow(inbox.size() - before);
    }
    return hasPinged;
  }

  /** Gives back what has left the inbox. */
  void settle() {
    borrow(Math.min(0, inbox.size() - borrowed));
  }

  private void borrow(long bytes) {
    borrowed += bytes;
    loop.addReadAhead(bytes);
  }
}

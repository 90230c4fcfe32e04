package dev.sluice.api.transport.message;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** One connection. Call it only on its loop; no call calls the handler back before it returns. */
@ConsumerType
public interface Peer {
  /** Queues a message without limit: the sender watches {@link #backlog}. */
  void send(List<byte[]> frames);

  /** The bytes that wait to be sent. */
  long backlog();

  /** Stops or resumes the delivery of messages, so that the other end has to wait. */
  void pause(boolean paused);

  /** Sends what is queued, then waits for the other end to read it and close. */
  void finish();

  /** Tells the other end why it is not wanted, and ignores what it still sends. */
  void refuse(String reason);

  /** Drops the connection and what is queued. */
  void close();

  /** How a connection ended. */
  enum Ending {
    /** The other end closed it in good order. */
    FINISHED,
    /** It broke, was dropped or never came about. Another attempt may succeed. */
    LOST,
    /** One end did not accept the other, or what it sent. */
    REFUSED
  }

  /** Hears about peers, on the loop. Must not block. */
  @ConsumerType
  interface Handler {
    /** The handshake has succeeded. */
    default void connected(Peer peer) {}

    /** A whole message, which the handler may keep. */
    default void received(Peer peer, List<byte[]> frames) {}

    /** The backlog has fallen to zero. */
    default void drained(Peer peer) {}

    /** The last call about a peer, even one that never connected. */
    default void closed(Peer peer, Ending ending, String reason) {}
  }
}

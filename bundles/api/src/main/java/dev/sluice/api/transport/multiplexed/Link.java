package dev.sluice.api.transport.multiplexed;

import dev.sluice.api.transport.HostPort;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Executor;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * One connection. One thread owns it, its streams and its handlers: from any other, only {@link
 * #execute} may be called. No handler is called from inside a call on the link or its streams, and
 * what is written in one turn of that thread leaves together.
 */
@ConsumerType
public interface Link extends Executor {

  /** Runs a task on the link's thread, later, and also after the link has closed. */
  @Override
  void execute(Runnable task);

  /** Runs a task on the link's thread after a delay, unless the link closes first. */
  void schedule(Runnable task, Duration delay);

  HostPort remoteAddress();

  /** The subject of the peer's certificate, if it showed one. */
  Optional<String> peerIdentity();

  /** Opens a one-way stream. While the peer allows no more, its writes wait in order. */
  LinkStream openOneWay();

  /** Opens a two-way stream, which goes ahead of all one-way streams. */
  LinkStream openTwoWay(LinkStream.Handler handler);

  /** Sends what can leave at once, then closes with an application error code. */
  void close(int code, String reason);

  /** Hears of a connection's events. */
  @ConsumerType
  interface Handler {

    /** The peer opened a stream. A two-way one goes ahead of all one-way streams. */
    LinkStream.Handler onStream(LinkStream stream, boolean twoWay);

    /**
     * The last event, whoever closed. Streams still open get no event of their own.
     *
     * @param code the application error code, if the peer closed with one
     * @param reason the peer's text with that code, or else what went wrong, in words for a user
     */
    void onClosed(OptionalInt code, String reason);
  }
}

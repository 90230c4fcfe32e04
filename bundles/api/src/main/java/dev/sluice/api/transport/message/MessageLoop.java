package dev.sluice.api.transport.message;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executor;
import org.osgi.annotation.versioning.ConsumerType;

/** One thread that owns some sockets, and runs their handlers, its tasks and its timers. */
@ConsumerType
public interface MessageLoop extends Executor, AutoCloseable {
  /** Binds, and returns the address with the port that it really got. May block. */
  MessageAddress listen(MessageAddress address, SocketSettings settings, Peer.Handler handler)
      throws IOException;

  /** Makes one attempt to connect, whose failure the handler hears of. Does not block. */
  void connect(MessageAddress address, SocketSettings settings, Peer.Handler handler);

  /** Runs a task after a delay, or early if the loop closes. Does nothing once it has closed. */
  void schedule(Duration delay, Runnable task);

  /** The bytes that wait to be sent to all peers together. Call it on the loop. */
  long backlog();

  boolean isOpen();

  /** Closes every socket, and waits for the thread to end. */
  @Override
  void close();
}

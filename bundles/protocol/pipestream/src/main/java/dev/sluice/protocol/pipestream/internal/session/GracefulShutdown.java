package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.wire.Frame;
import java.time.Duration;

/** Graceful shutdown (6.5.1): after GOAWAY from either side, the connection closes once idle. */
final class GracefulShutdown {
  /**
   * A close may overtake the frames before it. So the client, which has heard all that it waits for
   * once it is idle, closes at once, and the server gives it this long to.
   */
  private static final Duration SERVER_LINGER = Duration.ofSeconds(1);

  private final Duration linger;
  private final Runnable close;
  private boolean wanted;
  private boolean sent;
  private boolean received;
  private boolean lingering;

  GracefulShutdown(boolean client, Runnable close) {
    this.linger = client ? Duration.ZERO : SERVER_LINGER;
    this.close = close;
  }

  void want() {
    wanted = true;
  }

  void onGoAway() {
    received = true;
  }

  void advance(Connection connection, Session session) {
    if (wanted && !sent) {
      sent = true;
      connection.send(new Frame.GoAway(session.receiver().stopAccepting()));
    }
    if ((sent || received) && !lingering && session.isIdle()) {
      lingering = true;
      connection.schedule(
          () -> {
            lingering = false;
            if (session.isIdle()) {
              close.run();
            }
          },
          linger);
    }
  }
}

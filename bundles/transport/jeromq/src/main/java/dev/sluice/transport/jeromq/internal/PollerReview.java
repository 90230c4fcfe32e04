package dev.sluice.transport.jeromq.internal;

import java.nio.channels.SelectableChannel;
import zmq.Ctx;
import zmq.ZObject;
import zmq.io.IOObject;
import zmq.poll.IPollEvents;
import zmq.poll.Poller;

/**
 * Has JeroMQ's poller look over its channels again after a connect. It can drop the channel while
 * handing it from the connecter to the engine (its pull request 1022), and picks it up again only
 * when some channel's interests change. The context's one I/O thread owns this.
 */
final class PollerReview extends ZObject implements IPollEvents {
  /** The first reviews may come before the loss, so they repeat at doubling intervals. */
  private static final int LONGEST_DELAY_MS = 8192;

  private final IOObject poller;
  private final Poller.Handle unpolled;

  private PollerReview(Ctx context, SelectableChannel channel) {
    super(context, 0);
    poller = new IOObject(chooseIoThread(0), this);
    unpolled = new Poller.Handle(channel, this);
  }

  /** All timers are set at once, since the poller may sleep through one that another has set. */
  static void after(Ctx context, SelectableChannel connected) {
    IOObject poller = new PollerReview(context, connected).poller;
    poller.plug();
    for (int delay = 1; delay <= LONGEST_DELAY_MS; delay *= 2) {
      poller.addTimer(delay, delay);
    }
  }

  @Override
  public void timerEvent(int id) {
    poller.resetPollIn(unpolled);
  }
}

package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Copies frames between ports, by the gateway rules of section 7.5. Each port has one queue, so
 * Complete and keep-alives leave after the data before them, and no Proceed is dropped. Safe for
 * any threads.
 */
public final class Bridge {
  /** About 70 seconds of a CAN bus. */
  private static final int MOST_QUEUED = 65_536;

  /** What lies behind a port. */
  public enum Kind {
    /** Our own node. */
    NODE,
    /** A client of our hub, which sees all traffic. */
    CLIENT,
    /** A bus or another hub, which is spared the streams of others. */
    SEGMENT
  }

  /** One attachment. */
  public final class Port {
    private final Kind kind;
    private final Runnable onFrame;
    private final Runnable onOverflow;
    private final Deque<Frame> queue = new ArrayDeque<>();

    private Port(Kind kind, Runnable onFrame, Runnable onOverflow) {
      this.kind = kind;
      this.onFrame = onFrame;
      this.onOverflow = onOverflow;
    }

    /** Passes on a frame that came in here. */
    public void accept(Frame frame) {
      forward(this, frame);
    }

    /** The next frame to go out here. */
    public Optional<Frame> poll() {
      synchronized (Bridge.this) {
        return Optional.ofNullable(queue.poll());
      }
    }

    /** How many frames wait to go out here. */
    public int backlog() {
      synchronized (Bridge.this) {
        return queue.size();
      }
    }

    public void detach() {
      remove(this);
    }

    private void add(Frame frame) {
      if (queue.size() >= MOST_QUEUED && kind != Kind.NODE) {
        remove(this);
        onOverflow.run();
      } else if (queue.add(frame) && queue.size() == 1) {
        onFrame.run();
      }
    }
  }

  private final int window;
  private final List<Port> ports = new CopyOnWriteArrayList<>();
  private final Map<Integer, Port> homes = new HashMap<>();
  private final Map<Integer, byte[]> ids = new HashMap<>();

  /** A bridge that buffers at most {@code window} bytes of each stream to or from a segment. */
  public Bridge(int window) {
    this.window = window;
  }

  /**
   * Adds a port. Neither callback may block.
   *
   * @param onFrame told when the port's queue ceases to be empty
   * @param onOverflow told when the port has been detached for falling too far behind
   */
  public Port attach(Kind kind, Runnable onFrame, Runnable onOverflow) {
    var port = new Port(kind, onFrame, onOverflow);
    ports.add(port);
    return port;
  }

  private synchronized void forward(Port from, Frame frame) {
    if (!ports.contains(from)) {
      return;
    }
    if (frame.isControl(Frame.MAP_RESET)) {
      homes.remove(frame.source(), from);
      ids.remove(frame.source());
    } else if (!frame.isCheckId()) {
      homes.put(frame.source(), from);
    }
    if (frame.isControl(Frame.MAP_DEFINITION)) {
      ids.put(frame.source(), frame.data());
    }
    if ((frame.mti() == Mti.TERMINATE || frame.mti() == Mti.REJECTED) && frame.isFirst()) {
      purge(frame);
    }
    Port home = homes.get(frame.destination());
    boolean bulk = frame.mti() == Mti.STREAM_DATA || frame.mti() == Mti.STREAM_PROCEED;
    for (Port to : ports) {
      boolean spared = bulk && to.kind != Kind.CLIENT && home != null && home != to;
      if (to != from && !spared) {
        boolean bridged =
            from.kind != Kind.NODE
                && to.kind != Kind.NODE
                && (from.kind == Kind.SEGMENT || to.kind == Kind.SEGMENT);
        to.add(bridged ? narrow(frame) : frame);
      }
    }
  }

  private Frame narrow(Frame frame) {
    byte[] data = frame.data();
    if (frame.mti() != Mti.STREAM_INITIATE
        || !frame.isFirst()
        || data.length < 4
        || Bytes.number(data, 2, 2) <= window) {
      return frame;
    }
    return new Frame(
        frame.header(),
        Bytes.join(Bytes.slice(data, 0, 2), Bytes.field(window, 2), Bytes.slice(data, 4, 4)));
  }

  private void purge(Frame frame) {
    var error = new Message(frame.mti(), frame.source(), frame.destination(), frame.payload());
    if (error.ends(Mti.STREAM_DATA)) {
      purge(frame.destination(), frame.source());
    }
    if (error.ends(Mti.STREAM_PROCEED)) {
      purge(frame.source(), frame.destination());
    }
  }

  private void purge(int source, int destination) {
    for (Port port : ports) {
      port.queue.removeIf(
          frame ->
              switch (frame.mti()) {
                case Mti.STREAM_DATA, Mti.STREAM_COMPLETE ->
                    frame.source() == source && frame.destination() == destination;
                case Mti.STREAM_PROCEED ->
                    frame.source() == destination && frame.destination() == source;
                default -> false;
              });
    }
  }

  /** Releases the aliases behind a port, so that their streams fail at once. */
  private synchronized void remove(Port gone) {
    ports.remove(gone);
    gone.queue.clear();
    for (int alias : List.copyOf(homes.keySet())) {
      if (homes.remove(alias, gone)) {
        byte[] id = ids.remove(alias);
        Frame reset = Frame.control(Frame.MAP_RESET, alias, id == null ? Bytes.of() : id);
        ports.stream()
            .filter(to -> to.kind == Kind.NODE || id != null)
            .forEach(to -> to.add(reset));
      }
    }
  }
}

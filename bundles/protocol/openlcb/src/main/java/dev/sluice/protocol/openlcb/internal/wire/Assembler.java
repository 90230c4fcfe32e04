package dev.sluice.protocol.openlcb.internal.wire;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Joins the frames sent to one node into messages. */
public final class Assembler {
  private static final int LONGEST_DATAGRAM = 72;
  private static final int LONGEST_MESSAGE = 512;
  private static final int MOST_UNFINISHED = 1024;

  private record Key(int source, int mti) {}

  private final Map<Key, byte[]> unfinished = new LinkedHashMap<>();
  private final Consumer<Message> whole;
  private final Consumer<Frame> broken;

  /** An assembler that gives {@code broken} the last frame of a message whose start it lacks. */
  public Assembler(Consumer<Message> whole, Consumer<Frame> broken) {
    this.whole = whole;
    this.broken = broken;
  }

  public void accept(Frame frame) {
    var key = new Key(frame.source(), frame.mti());
    byte[] before = unfinished.remove(key);
    byte[] data =
        frame.isFirst()
            ? frame.payload()
            : before == null ? null : Bytes.join(before, frame.payload());
    if (data == null
        || data.length > (key.mti == Mti.DATAGRAM ? LONGEST_DATAGRAM : LONGEST_MESSAGE)) {
      if (frame.isLast()) {
        broken.accept(frame);
      }
    } else if (frame.isLast()) {
      whole.accept(new Message(key.mti, key.source, frame.destination(), data));
    } else {
      unfinished.put(key, data);
      if (unfinished.size() > MOST_UNFINISHED) {
        unfinished.remove(unfinished.keySet().iterator().next());
      }
    }
  }
}

package dev.sluice.protocol.openlcb.internal.wire;

import java.util.ArrayList;
import java.util.List;

/** A whole message between two aliases. A global one has the destination 0. */
public final class Message {
  private final int mti;
  private final int source;
  private final int destination;
  private final byte[] data;

  public Message(int mti, int source, int destination, byte[] data) {
    this.mti = mti;
    this.source = source;
    this.destination = destination;
    this.data = data;
  }

  /** The MTI, without the bit by which a simple node marks two of its messages. */
  public int mti() {
    return mti == (Mti.INITIALIZED | 1) || mti == (Mti.VERIFIED | 1) ? mti - 1 : mti;
  }

  public int source() {
    return source;
  }

  public byte[] data() {
    return data;
  }

  public int u8(int offset) {
    return (int) Bytes.number(data, offset, 1);
  }

  public int u16(int offset) {
    return (int) Bytes.number(data, offset, 2);
  }

  public long number(int offset, int width) {
    return Bytes.number(data, offset, width);
  }

  /** Whether this rejects or terminates an interaction by that MTI, or by none in particular. */
  public boolean ends(int interaction) {
    return (mti == Mti.REJECTED || mti == Mti.TERMINATE)
        && (data.length < 4 || Mti.same(u16(2), interaction));
  }

  /** The frames that carry this. Stream data repeats its first byte, the DID, in each. */
  public List<Frame> frames() {
    if (!Mti.isAddressed(mti)) {
      return List.of(Frame.message(1, mti, source, data));
    }
    int start = mti == Mti.STREAM_DATA ? 1 : 0;
    int step = mti == Mti.STREAM_DATA ? 7 : mti == Mti.DATAGRAM ? 8 : 6;
    var frames = new ArrayList<Frame>();
    for (int at = start; at == start || at < data.length; at += step) {
      frames.add(frame(Bytes.slice(data, at, step), at == start, at + step >= data.length));
    }
    return frames;
  }

  private Frame frame(byte[] part, boolean first, boolean last) {
    if (mti == Mti.STREAM_DATA) {
      return Frame.message(7, destination, source, Bytes.join(Bytes.of(data[0]), part));
    }
    if (mti == Mti.DATAGRAM) {
      return Frame.message(first ? (last ? 2 : 3) : (last ? 5 : 4), destination, source, part);
    }
    int address = (first ? 0 : 0x2000) | (last ? 0 : 0x1000) | destination;
    return Frame.message(1, mti, source, Bytes.join(Bytes.field(address, 2), part));
  }
}

package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.DdmlException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Cuts a wrapped message into an HDF and PCFs, and rebuilds it. Only skipped fields change, so the
 * cryptography does not see it, and a bad frame shows when the MAC or signature fails.
 *
 * <pre>
 * HDF  encoding | version | type:4 0:2 length:10 | 04 | 0:2 count:22 | link | seq | sender
 * PCF  05 first, 0C between, 0E last | 0:2 number:22 | up to 1024 bytes
 * </pre>
 */
public final class Frames {
  public static final int MAX_PAYLOAD = 1024;
  public static final int PCF_HEADER = 4;
  static final int HEADER = 0x04;
  static final int FINAL = 0x0E;
  private static final int FIRST = 0x05;
  private static final int BETWEEN = 0x0C;
  private static final int MAX_COUNT = 1 << 21;
  private static final int FIXED = 8;

  private Frames() {}

  /** The HDF, and then the PCFs in order. */
  public static List<Bytes> split(Bytes message, int payload) {
    Objects.checkIndex(payload - 1, MAX_PAYLOAD);
    int header = headerLength(message);
    int start = header + PCF_HEADER;
    int count = (message.length() - start + payload - 1) / payload;
    if (count < 1 || count > MAX_COUNT) {
      throw new DdmlException("a message has 1 to " + MAX_COUNT + " frames");
    }
    var frames = new ArrayList<>(List.of(header(message.slice(0, header), payload, count)));
    for (int number = 1; number <= count; number++, start += payload) {
      frames.add(
          Bytes.concat(
              pcfHeader(number, count),
              message.slice(start, Math.min(start + payload, message.length()))));
    }
    return frames;
  }

  /** The original bytes, from an HDF and all of its PCFs in any order. */
  public static Bytes join(Bytes header, List<Bytes> frames) {
    if (header.length() != headerLength(header)
        || count(header) != frames.size()
        || frames.isEmpty()) {
      throw new DdmlException("the frames are not those that the HDF counts");
    }
    int payload = payload(header);
    var parts = new Bytes[frames.size() + 1];
    parts[0] = Bytes.concat(header(header, 1, 0), pcfHeader(1, 1));
    for (Bytes frame : frames) {
      int length = frame.length() - PCF_HEADER;
      int number = length < 1 ? 0 : frame.asBuffer().getInt(0) & 0xFFFFFF;
      if (number < 1
          || number > frames.size()
          || parts[number] != null
          || !frame.slice(0, PCF_HEADER).equals(pcfHeader(number, frames.size()))
          || (number < frames.size() ? length != payload : length > payload)) {
        throw new DdmlException("a PCF has the wrong type, number or length");
      }
      parts[number] = frame.slice(PCF_HEADER, frame.length());
    }
    return Bytes.concat(parts);
  }

  /** How many PCFs an HDF announces. It is 0 for a whole message. */
  public static int count(Bytes message) {
    return message.length() < FIXED ? 0 : message.asBuffer().getInt(4) & 0xFFFFFF;
  }

  /** Where the HDF ends. The sender's tag is masked with zeros, so it can be read with no key. */
  public static int headerLength(Bytes message) {
    ByteBuffer bytes = message.asBuffer();
    int tag = FIXED + (bytes.limit() > FIXED && bytes.get(FIXED) == 0 ? 1 : 54) + Long.BYTES;
    int length = tag + (bytes.limit() > tag && bytes.get(tag) == 0 ? 33 : 17);
    if (length > bytes.limit()) {
      throw new DdmlException("the HDF is cut short");
    }
    return length;
  }

  /** Ten bits cannot hold 1024, so 0 stands for it. */
  private static int payload(Bytes header) {
    int length = header.asBuffer().getShort(2) % MAX_PAYLOAD;
    return length == 0 ? MAX_PAYLOAD : Math.floorMod(length, MAX_PAYLOAD);
  }

  private static Bytes header(Bytes header, int payload, int count) {
    ByteBuffer bytes = ByteBuffer.wrap(header.toArray());
    bytes.putShort(2, (short) ((bytes.getShort(2) & 0xFC00) | (payload % MAX_PAYLOAD)));
    return Bytes.of(bytes.putInt(4, (bytes.getInt(4) & 0xFF000000) | count));
  }

  private static Bytes pcfHeader(int number, int count) {
    int type = number == count ? FINAL : number == 1 ? FIRST : BETWEEN;
    return Bytes.of(ByteBuffer.allocate(PCF_HEADER).putInt(0, (type << 24) | number));
  }
}

package dev.sluice.protocol.iota.internal.node;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * A Chrysalis message with an indexation payload. Its numbers are little-endian.
 *
 * <pre>
 * network:8 | count:1 | parents:32 each | length:4 | 2:4 | length:2 | index | length:4 | data | nonce:8
 * </pre>
 */
public record NodeMessage(long network, List<Bytes> parents, Bytes index, Bytes data, long nonce) {
  static final int MAX_BYTES = 32_768;
  static final int MAX_PARENTS = 8;
  static final int MAX_INDEX = 64;
  static final int INDEXATION = 2;
  private static final int FIXED = 31;

  /** What fits with any parents and an index of 32 bytes. */
  static final int MAX_DATA = MAX_BYTES - FIXED - (MAX_PARENTS + 1) * Blake2b.LENGTH;

  static long networkId(Blake2b hash, String name) {
    return hash.of(Bytes.utf8(name)).asBuffer().order(ByteOrder.LITTLE_ENDIAN).getLong();
  }

  /** Throws {@link CodecException} for anything but exactly one such message. */
  static NodeMessage decode(ByteBuffer bytes) {
    ByteBuffer in = bytes.slice().order(ByteOrder.LITTLE_ENDIAN);
    try {
      long network = in.getLong();
      int count = in.get();
      require(count >= 1 && count <= MAX_PARENTS, "a message has 1 to 8 parents");
      var parents = new ArrayList<Bytes>();
      while (parents.size() < count) {
        parents.add(take(in, Blake2b.LENGTH));
      }
      require(in.getInt() == in.remaining() - Long.BYTES, "the payload's length is wrong");
      require(in.getInt() == INDEXATION, "only indexation payloads are kept");
      Bytes index = take(in, in.getShort());
      require(!index.isEmpty() && index.length() <= MAX_INDEX, "an index is 1 to 64 bytes");
      var message = new NodeMessage(network, parents, index, take(in, in.getInt()), in.getLong());
      require(!in.hasRemaining(), "bytes follow the message");
      return message;
    } catch (BufferUnderflowException e) {
      throw new CodecException("the message is cut short", e);
    }
  }

  Bytes encode() {
    int length = FIXED + parents.size() * Blake2b.LENGTH + index.length() + data.length();
    ByteBuffer out = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    out.putLong(network).put((byte) parents.size());
    parents.forEach(parent -> out.put(parent.asBuffer()));
    out.putInt(out.remaining() - Integer.BYTES - Long.BYTES).putInt(INDEXATION);
    out.putShort((short) index.length()).put(index.asBuffer());
    return Bytes.of(out.putInt(data.length()).put(data.asBuffer()).putLong(nonce).flip());
  }

  private static Bytes take(ByteBuffer in, int length) {
    require(length >= 0 && length <= in.remaining(), "the message is cut short");
    return Bytes.of(ByteStreams.take(in, length));
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new CodecException(otherwise);
    }
  }
}

package dev.sluice.protocol.openlcb;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/** A 48-bit unique identifier. It names a node, or the kind of content that a stream carries. */
public record NodeId(long value) {
  private static final HexFormat DOTTED = HexFormat.ofDelimiter(".").withUpperCase();

  public NodeId {
    if (value <= 0 || value >= 1L << 48) {
      throw new IllegalArgumentException("an ID is six bytes, not all of them zero");
    }
  }

  /** Reads six bytes in hex, with or without dots. */
  public static NodeId parse(String text) {
    if (!text.strip().matches("\\p{XDigit}{2}(\\.\\p{XDigit}{2}){5}|\\p{XDigit}{12}")) {
      throw new IllegalArgumentException("write six bytes in hex, as in 02.01.0D.00.00.01");
    }
    return new NodeId(Long.parseLong(text.strip().replace(".", ""), 16));
  }

  @Override
  public String toString() {
    return DOTTED.formatHex(ByteBuffer.allocate(8).putLong(value).array(), 2, 8);
  }
}

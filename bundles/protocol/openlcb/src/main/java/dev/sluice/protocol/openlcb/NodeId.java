package dev.sluice.protocol.openlcb;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.stream.Stream;

/** A 48-bit unique identifier. It names a node, or the kind of content that a stream carries. */
public record NodeId(long value) {
  private static final HexFormat DOTTED = HexFormat.ofDelimiter(".").withUpperCase();

  public NodeId {
    if (value <= 0 || value >= 1L << 48) {
      throw new IllegalArgumentException("an ID is six bytes, not all of them zero");
    }
  }

  /** Reads six bytes in hex: as one number, or apart by dots, colons, dashes or spaces. */
  public static NodeId parse(String text) {
    String written = text.strip().replaceFirst("(?i)^0x(?=.*[.: -])", "");
    if (written.matches("(?i)\\p{XDigit}{12}|0x\\p{XDigit}{1,12}")) {
      return new NodeId(Long.parseLong(written.replaceFirst("(?i)0x", ""), 16));
    }
    if (!written.matches("\\p{XDigit}{1,2}([.: -]\\p{XDigit}{1,2}){5}")) {
      throw new IllegalArgumentException("write six bytes in hex, as in 02.01.0D.00.00.01");
    }
    return new NodeId(
        Stream.of(written.split("[.: -]"))
            .mapToLong(part -> Long.parseLong(part, 16))
            .reduce(0, (high, low) -> (high << 8) | low));
  }

  @Override
  public String toString() {
    return DOTTED.formatHex(ByteBuffer.allocate(8).putLong(value).array(), 2, 8);
  }
}

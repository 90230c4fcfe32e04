package dev.sluice.protocol.openlcb.internal.wire;

import java.util.HexFormat;

/**
 * An extended CAN frame. Nobody changes its data.
 *
 * <pre>
 * bit 28 | 27      | 26-24 | 23-12              | 11-0
 *      1 | message | type  | MTI or destination | source alias
 * </pre>
 */
public final class Frame {
  public static final int RESERVE_ID = 0x700;
  public static final int MAP_DEFINITION = 0x701;
  public static final int MAP_ENQUIRY = 0x702;
  public static final int MAP_RESET = 0x703;

  private final int header;
  private final byte[] data;

  public Frame(int header, byte[] data) {
    this.header = header;
    this.data = data;
  }

  public static Frame control(int kind, int source, byte[] data) {
    return new Frame(0x1000_0000 | (kind << 12) | source, data);
  }

  static Frame message(int type, int field, int source, byte[] data) {
    return new Frame(0x1800_0000 | (type << 24) | (field << 12) | source, data);
  }

  public int header() {
    return header;
  }

  public byte[] data() {
    return data;
  }

  public int source() {
    return header & 0xFFF;
  }

  public boolean isControl(int kind) {
    return ((header >> 12) & 0xFFFF) == kind;
  }

  public boolean isCheckId() {
    return !isMessage() && type() != 0;
  }

  /** The MTI of the message that this is part of, or 0. */
  public int mti() {
    return switch (isMessage() ? type() : 0) {
      case 1 -> field();
      case 2, 3, 4, 5 -> Mti.DATAGRAM;
      case 7 -> Mti.STREAM_DATA;
      default -> 0;
    };
  }

  /** The alias that this is addressed to, or 0. */
  public int destination() {
    if (!Mti.isAddressed(mti())) {
      return 0;
    }
    return type() == 1 ? (int) Bytes.number(data, 0, 2) & 0xFFF : field();
  }

  /** Whether a message starts with this frame. */
  public boolean isFirst() {
    return type() == 1 ? (flags() & 0x20) == 0 : type() != 4 && type() != 5;
  }

  boolean isLast() {
    return type() == 1 ? (flags() & 0x10) == 0 : type() != 3 && type() != 4;
  }

  /** The data without the address that may precede it. */
  public byte[] payload() {
    return type() == 1 && Mti.isAddressed(field()) ? Bytes.slice(data, 2, 6) : data;
  }

  private long flags() {
    return Mti.isAddressed(field()) ? Bytes.number(data, 0, 1) : 0;
  }

  private boolean isMessage() {
    return (header & 0x0800_0000) != 0;
  }

  private int type() {
    return (header >> 24) & 7;
  }

  private int field() {
    return (header >> 12) & 0xFFF;
  }

  /** The GridConnect text. */
  @Override
  public String toString() {
    HexFormat hex = HexFormat.of().withUpperCase();
    return ":X" + hex.toHexDigits(header) + "N" + hex.formatHex(data) + ";";
  }
}

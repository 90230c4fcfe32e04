package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/** Reads gzip members (RFC 1952), one after another. */
final class GzipDecoder implements Converter {
  private static final int RESERVED_FLAGS = 0xE0;

  /** The fields of a member, in order, each with the flag that announces it and its fixed size. */
  private enum Field {
    ID1(0, 1),
    ID2(0, 1),
    METHOD(0, 1),
    FLAGS(0, 1),
    TIME_AND_SYSTEM(0, 6),
    EXTRA_LENGTH(4, 2),
    EXTRA(4, 0),
    NAME(8, 0),
    COMMENT(16, 0),
    HEADER_CRC(2, 2),
    DATA(0, 0),
    CRC(0, 4),
    LENGTH(0, 4);

    private static final List<Field> ALL = List.of(values());
    private final int flag;
    private final int size;

    Field(int flag, int size) {
      this.flag = flag;
      this.size = size;
    }

    Field next(int flags) {
      Field next = ALL.get((ALL.indexOf(this) + 1) % ALL.size());
      return (flags & next.flag) == next.flag ? next : next.next(flags);
    }
  }

  private final ByteBuffer work = ByteBuffer.allocate(PIECE);
  private final Inflater inflater = new Inflater(true);
  private final CRC32 crc = new CRC32();
  private Field field = Field.ID1;
  private long value;
  private int count;
  private int flags;
  private int extraLength;
  private boolean anyMember;
  private boolean padded;

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    while (work.hasRemaining()) {
      if (field == Field.DATA) {
        if (!inflate(input)) {
          break;
        }
      } else if (input.hasRemaining()) {
        accept(input.get() & 0xFF);
      } else {
        break;
      }
    }
    if (last && work.position() == 0) {
      require(field == Field.ID1, "the gzip data is truncated");
      require(anyMember, "the input is empty, which is not gzip data");
    }
    return Converter.drain(work);
  }

  @Override
  public void close() {
    inflater.end();
  }

  /** Tells whether it got anywhere. */
  private boolean inflate(ByteBuffer input) {
    int start = work.position();
    inflater.setInput(input);
    try {
      int made = inflater.inflate(work);
      crc.update(work.array(), start, made);
      if (inflater.finished()) {
        advance();
      }
      return made > 0 || input.hasRemaining();
    } catch (DataFormatException e) {
      throw new StreamException("the gzip data is corrupt: " + e.getMessage(), e);
    }
  }

  private void accept(int octet) {
    // Tapes and block devices fill their last block with zeros.
    padded |= anyMember && field == Field.ID1 && octet == 0;
    if (padded) {
      require(octet == 0, "trailing garbage follows the gzip data");
      return;
    }
    if (field.compareTo(Field.HEADER_CRC) < 0) {
      crc.update(octet);
    }
    value |= (long) octet << (Byte.SIZE * count++);
    boolean whole =
        switch (field) {
          case NAME, COMMENT -> octet == 0;
          case EXTRA -> count == extraLength;
          default -> count == field.size;
        };
    if (whole) {
      check();
      advance();
    }
  }

  private void check() {
    String foreign =
        anyMember ? "trailing garbage follows the gzip data" : "the input is not in gzip format";
    switch (field) {
      case ID1 -> require(value == 0x1f, foreign);
      case ID2 -> require(value == 0x8b, foreign);
      case METHOD ->
          require(value == Deflater.DEFLATED, "the gzip data is corrupt: unknown method");
      case FLAGS -> {
        flags = (int) value;
        require((flags & RESERVED_FLAGS) == 0, "the gzip data is corrupt: unknown flags");
      }
      case EXTRA_LENGTH -> extraLength = (int) value;
      case HEADER_CRC ->
          require(
              value == (crc.getValue() & 0xFFFF),
              "the gzip data is corrupt: wrong header checksum");
      case CRC -> require(value == crc.getValue(), "the gzip data is corrupt: wrong checksum");
      case LENGTH -> {
        require(
            (int) value == (int) inflater.getBytesWritten(),
            "the gzip data is corrupt: wrong length");
        anyMember = true;
        inflater.reset();
      }
      default -> {}
    }
  }

  private void advance() {
    field = field.next(flags);
    value = 0;
    count = 0;
    if (field == Field.EXTRA && extraLength == 0) {
      advance();
    } else if (field == Field.DATA || field == Field.ID1) {
      crc.reset();
    }
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new StreamException(otherwise);
    }
  }
}

package dev.sluice.ops.lcc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;

/** How one kind of setting lies in memory and reads as text. Bad text is an illegal argument. */
sealed interface Value {
  String show(byte[] bytes);

  /** Takes whatever fits, since a node may itself hold what its CDI does not allow. */
  byte[] parse(String text, int size);

  /** Takes only what the CDI allows. */
  default byte[] choose(String text, int size) {
    return parse(text, size);
  }

  /** What a backup's text stands for. */
  default String fromBackup(String text) {
    return text;
  }

  /**
   * What a CDI allows of a number.
   *
   * @param choices the only values, with their labels, unless it is empty
   */
  record Range(Optional<BigDecimal> min, Optional<BigDecimal> max, Map<String, String> choices) {
    String choose(String text) {
      String number =
          choices.entrySet().stream()
              .filter(
                  choice ->
                      !choices.containsKey(text.strip())
                          && choice.getValue().equalsIgnoreCase(text.strip()))
              .map(Map.Entry::getKey)
              .findFirst()
              .orElse(text.strip());
      if (!choices.isEmpty() && !choices.containsKey(number)) {
        throw new IllegalArgumentException("choose one of " + choices);
      }
      BigDecimal value = decimal(number);
      if (min.filter(least -> value.compareTo(least) < 0).isPresent()) {
        throw new IllegalArgumentException("the least is " + min.get());
      }
      if (max.filter(most -> value.compareTo(most) > 0).isPresent()) {
        throw new IllegalArgumentException("the most is " + max.get());
      }
      return number;
    }
  }

  /** An integer, which is signed if its minimum is negative. */
  record Whole(Range range) implements Value {
    @Override
    public String show(byte[] bytes) {
      return (isSigned() ? new BigInteger(bytes) : new BigInteger(1, bytes)).toString();
    }

    /** JMRI may write the bits of either kind of integer as the other. */
    @Override
    public byte[] parse(String text, int size) {
      if (!text.strip().matches("[-+]?\\d{1,20}")) {
        throw new IllegalArgumentException("write a whole number");
      }
      var number = new BigInteger(text.strip());
      if (number.bitLength() + (number.signum() < 0 ? 1 : 0) > 8 * size) {
        throw new IllegalArgumentException("it does not fit " + 8 * size + " bits");
      }
      return lowBytes(number.longValue(), size);
    }

    @Override
    public byte[] choose(String text, int size) {
      String number = range.choose(text);
      byte[] bytes = parse(number, size);
      if (!new BigInteger(show(bytes)).equals(new BigInteger(number))) {
        throw new IllegalArgumentException("the node would take it for " + show(bytes));
      }
      return bytes;
    }

    private boolean isSigned() {
      return range.min().filter(least -> least.signum() < 0).isPresent();
    }
  }

  /** An IEEE 754 number of 2, 4 or 8 bytes. */
  record Real(Range range) implements Value {
    private static final int HALF_INFINITY = 0x7C00;

    @Override
    public String show(byte[] bytes) {
      var in = ByteBuffer.wrap(bytes);
      return switch (bytes.length) {
        case 2 -> Float.toString(fromHalf(in.getShort()));
        case 4 -> Float.toString(in.getFloat());
        default -> Double.toString(in.getDouble());
      };
    }

    @Override
    public byte[] parse(String text, int size) {
      boolean special = text.strip().matches("NaN|-?Infinity");
      double number =
          special
              ? Double.parseDouble(text)
              : Math.copySign(decimal(text).doubleValue(), text.strip().startsWith("-") ? -1 : 1);
      byte[] bytes =
          lowBytes(
              switch (size) {
                case 2 -> toHalf(number);
                case 4 -> Float.floatToIntBits((float) number);
                default -> Double.doubleToLongBits(number);
              },
              size);
      if (!special && show(bytes).endsWith("Infinity")) {
        throw new IllegalArgumentException("it does not fit " + 8 * size + " bits");
      }
      return bytes;
    }

    @Override
    public byte[] choose(String text, int size) {
      return parse(range.choose(text), size);
    }

    private static float fromHalf(short half) {
      int exponent = (half >> 10) & 0x1F;
      int fraction = half & 0x3FF;
      float special = fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
      float size =
          exponent == 0x1F
              ? special
              : Math.scalb(
                  (float) (exponent == 0 ? fraction : fraction + 0x400),
                  Math.max(exponent, 1) - 25);
      return half < 0 ? -size : size;
    }

    private static long toHalf(double number) {
      if (Double.isNaN(number)) {
        return HALF_INFINITY | 0x200;
      }
      int exponent = Math.max(Math.getExponent(number), -14);
      double bits =
          (exponent + 14) * 0x400 + Math.rint(Math.scalb(Math.abs(number), 10 - exponent));
      return (long) Math.min(bits, HALF_INFINITY) | (Math.copySign(1, number) < 0 ? 0x8000 : 0);
    }
  }

  /** UTF-8 that ends in a NUL, without which a node reads on past the field. */
  record Text() implements Value {
    @Override
    public String show(byte[] bytes) {
      return fromBackup(new String(bytes, 0, bytes.length - 1, UTF_8).split("\0", 2)[0]);
    }

    /** Erased flash holds FF, which is no UTF-8. JMRI saves a U+FFFD for each such byte. */
    @Override
    public String fromBackup(String text) {
      return text.replace("\uFFFD", "");
    }

    @Override
    public byte[] parse(String text, int size) {
      byte[] bytes = text.getBytes(UTF_8);
      if (bytes.length >= size || text.contains("\0")) {
        throw new IllegalArgumentException(
            "it may take " + (size - 1) + " bytes of UTF-8, with no NUL");
      }
      return Arrays.copyOf(bytes, size);
    }
  }

  /** An event ID. */
  record Event() implements Value {
    @Override
    public String show(byte[] bytes) {
      return HexFormat.ofDelimiter(".").withUpperCase().formatHex(bytes);
    }

    @Override
    public byte[] parse(String text, int size) {
      if (!text.strip().matches("\\p{XDigit}{2}([.: -]?\\p{XDigit}{2}){7}")) {
        throw new IllegalArgumentException(
            "write eight bytes in hex, as in 05.01.01.01.22.00.00.01");
      }
      return HexFormat.of().parseHex(text.strip().replaceAll("[.: -]", ""));
    }
  }

  private static BigDecimal decimal(String text) {
    try {
      return new BigDecimal(text.strip());
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("write a number", e);
    }
  }

  private static byte[] lowBytes(long value, int size) {
    return Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(value).array(), 8 - size, 8);
  }
}

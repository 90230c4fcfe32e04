package dev.sluice.protocol.iota.ddml;

import dev.sluice.protocol.iota.ddml.Pass.Command;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How a field is encoded. Numbers are unsigned and big-endian. */
public final class Type<T> {
  public static final Type<Long> U8 = unsigned(1);
  public static final Type<Long> U16 = unsigned(2);
  public static final Type<Long> U32 = unsigned(4);
  public static final Type<Long> U64 = unsigned(8);

  /** A count of bytes and then that many, in the shortest form. */
  public static final Type<Long> SIZE =
      new Type<>((pass, command, value) -> size(pass, command, value == null ? 0 : value));

  /** A {@link #SIZE} and then the data. Under {@code mask}, the size is masked too. */
  public static final Type<Bytes> BYTES =
      new Type<>(
          (pass, command, value) ->
              pass.bytes(command, value, size(pass, command, value == null ? 0 : value.length())));

  /** {@link #BYTES} in UTF-8. */
  public static final Type<String> TEXT = BYTES.map(Bytes::text, Bytes::utf8);

  /** Moves one value through a pass. The value is absent while unwrapping. */
  private interface Encoding<T> {
    T run(Pass pass, Command command, @Nullable T value);
  }

  private final Encoding<T> encoding;

  private Type(Encoding<T> encoding) {
    this.encoding = encoding;
  }

  /** A number of 1 to 8 bytes. */
  public static Type<Long> unsigned(int width) {
    Objects.checkIndex(width - 1, Long.BYTES);
    return new Type<>(
        (pass, command, value) -> pass.number(command, value == null ? 0 : value, width));
  }

  /** Exactly so many bytes. */
  public static Type<Bytes> fixed(int length) {
    return new Type<>((pass, command, value) -> pass.bytes(command, value, length));
  }

  /** The same encoding for another Java type. {@code read} may throw {@link DdmlException}. */
  public <U> Type<U> map(Function<T, U> read, Function<U, T> write) {
    return new Type<>(
        (pass, command, value) ->
            read.apply(run(pass, command, value == null ? null : write.apply(value))));
  }

  T run(Pass pass, Command command, @Nullable T value) {
    return encoding.run(pass, command, value);
  }

  private static long size(Pass pass, Command command, long value) {
    long width = pass.number(command, width(value), 1);
    if (width > Long.BYTES) {
      throw new DdmlException("a size is wider than 8 bytes");
    }
    long size = pass.number(command, value, (int) width);
    if (size < 0 || width != width(size)) {
      throw new DdmlException("a size is too large, or not in its shortest form");
    }
    return size;
  }

  private static int width(long value) {
    return (Long.SIZE - Long.numberOfLeadingZeros(value) + 7) / Byte.SIZE;
  }
}

package dev.sluice.protocol.iota.ddml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An immutable string of bytes, compared by value. */
public final class Bytes {
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  /** Never changed, and never handed out of this package. */
  final byte[] array;

  Bytes(byte[] array) {
    this.array = array;
  }

  public static Bytes of(byte[] bytes) {
    return new Bytes(bytes.clone());
  }

  /** The remaining bytes of a buffer, whose position stays. */
  public static Bytes of(ByteBuffer buffer) {
    var bytes = new byte[buffer.remaining()];
    buffer.get(buffer.position(), bytes);
    return new Bytes(bytes);
  }

  public static Bytes utf8(String text) {
    return new Bytes(text.getBytes(UTF_8));
  }

  /** Reads hex in either letter case, or throws {@link IllegalArgumentException}. */
  public static Bytes fromHex(String hex) {
    return new Bytes(HexFormat.of().parseHex(hex));
  }

  public static Bytes concat(Bytes... parts) {
    var all = ByteBuffer.allocate(Stream.of(parts).mapToInt(Bytes::length).sum());
    for (Bytes part : parts) {
      all.put(part.array);
    }
    return new Bytes(all.array());
  }

  public int length() {
    return array.length;
  }

  public boolean isEmpty() {
    return array.length == 0;
  }

  /** The bytes from {@code from} up to, but without, {@code to}. */
  public Bytes slice(int from, int to) {
    Objects.checkFromToIndex(from, to, array.length);
    return new Bytes(Arrays.copyOfRange(array, from, to));
  }

  public byte[] toArray() {
    return array.clone();
  }

  /** A read-only view. */
  public ByteBuffer asBuffer() {
    return ByteBuffer.wrap(array).asReadOnlyBuffer();
  }

  public String hex() {
    return HexFormat.of().formatHex(array);
  }

  /** The bytes read as UTF-8. */
  public String text() {
    return new String(array, UTF_8);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(array, that.array);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(array);
  }

  /** The length alone, since the bytes may be secret. */
  @Override
  public String toString() {
    return array.length + " bytes";
  }
}

package dev.sluice.codec.capnp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Fields;
import dev.sluice.codec.capnp.internal.Layout.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * Writes one segment, with objects in depth-first pointer order. Canonical form also trims each
 * struct's trailing zero words, and has no segment table. Positions count words.
 */
public final class MessageWriter {
  private static final long LIST = 1;
  private static final long BYTES = 2;
  private static final long COMPOSITE = 7;

  /** A struct's size in words. */
  private record Shape(int data, int pointers) {
    int words() {
      return data + pointers;
    }

    long tag() {
      return (long) data << 32 | (long) pointers << 48;
    }

    Shape cover(Shape other) {
      return new Shape(Math.max(data, other.data), Math.max(pointers, other.pointers));
    }
  }

  private final boolean canonical;
  private ByteBuffer out = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);
  private int end;

  private MessageWriter(boolean canonical) {
    this.canonical = canonical;
  }

  public static byte[] write(Layout layout, Fields message, boolean canonical) {
    var writer = new MessageWriter(canonical);
    writer.allocate(canonical ? 1 : 2);
    writer.struct(writer.end - 1, layout, message);
    if (!canonical) {
      writer.out.putInt(4, writer.end - 1);
    }
    return Arrays.copyOf(writer.out.array(), writer.end * 8);
  }

  private void struct(int pointer, Layout layout, Fields fields) {
    Shape shape = shape(layout, List.of(fields));
    int at = allocate(shape.words());
    point(pointer, shape.words() == 0 ? pointer : at, shape.tag());
    fill(at, shape, layout, fields);
  }

  private void structs(int pointer, Layout layout, List<Fields> elements) {
    Shape shape = shape(layout, elements);
    int words = shape.words() * elements.size();
    int at = allocate(1 + words);
    point(pointer, at, LIST | COMPOSITE << 32 | (long) words << 35);
    out.putLong(at * 8, shape.tag() | (long) elements.size() << 2);
    for (int i = 0; i < elements.size(); i++) {
      fill(at + 1 + i * shape.words(), shape, layout, elements.get(i));
    }
  }

  private void bytes(int pointer, byte[] bytes, int terminator) {
    int length = bytes.length + terminator;
    int at = allocate((length + 7) / 8);
    point(pointer, at, LIST | BYTES << 32 | (long) length << 35);
    out.put(at * 8, bytes);
  }

  /** A layout lists its pointers in the order of their slots. */
  private void fill(int at, Shape shape, Layout layout, Fields fields) {
    long[] data = data(layout, fields);
    for (int i = 0; i < shape.data; i++) {
      out.putLong((at + i) * 8, data[i]);
    }
    for (Field field : layout.fields()) {
      String name = field.name();
      int slot = at + shape.data + field.at();
      if (fields.asMap().containsKey(name)) {
        switch (field.kind()) {
          case TEXT -> bytes(slot, fields.get(name, String.class).getBytes(UTF_8), 1);
          case DATA -> bytes(slot, fields.get(name, byte[].class), 0);
          case STRUCT -> struct(slot, field.struct(), fields.get(name, Fields.class));
          case STRUCTS -> structs(slot, field.struct(), fields.list(name, Fields.class));
          default -> {}
        }
      }
    }
  }

  private static long[] data(Layout layout, Fields fields) {
    long[] words = new long[layout.dataWords()];
    for (Field field : layout.fields()) {
      String name = field.name();
      if (fields.asMap().containsKey(name)) {
        long bits =
            switch (field.kind()) {
              case BOOL -> fields.get(name, Boolean.class) ? 1 : 0;
              case UINT32 -> fields.get(name, Long.class) & 0xFFFF_FFFFL;
              case INT64 -> fields.get(name, Long.class);
              case FLOAT32 ->
                  Float.floatToRawIntBits(fields.get(name, Double.class).floatValue())
                      & 0xFFFF_FFFFL;
              default -> 0;
            };
        if (bits != 0) {
          words[field.at() / 8] |= bits << (field.at() % 8 * 8);
        }
        if (field.tag() != Layout.NO_TAG) {
          words[0] |= field.tag();
        }
      }
    }
    return words;
  }

  private Shape shape(Layout layout, List<Fields> structs) {
    return canonical
        ? structs.stream()
            .map(fields -> trimmed(layout, fields))
            .reduce(new Shape(0, 0), Shape::cover)
        : new Shape(layout.dataWords(), layout.pointers());
  }

  private static Shape trimmed(Layout layout, Fields fields) {
    long[] data = data(layout, fields);
    int words = data.length;
    while (words > 0 && data[words - 1] == 0) {
      words--;
    }
    int pointers = 0;
    for (Field field : layout.fields()) {
      if (field.isPointer() && fields.asMap().containsKey(field.name())) {
        pointers = field.at() + 1;
      }
    }
    return new Shape(words, pointers);
  }

  private void point(int pointer, int target, long tag) {
    out.putLong(pointer * 8, tag | Integer.toUnsignedLong((target - pointer - 1) << 2));
  }

  private int allocate(int words) {
    int at = end;
    end += words;
    if (end * 8L > out.capacity()) {
      out = ByteBuffer.wrap(Arrays.copyOf(out.array(), end * 12)).order(ByteOrder.LITTLE_ENDIAN);
    }
    return at;
  }
}

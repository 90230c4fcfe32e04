package dev.sluice.codec.capnp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.codec.capnp.internal.Layout.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one message, and checks each pointer against its segment. Positions count words. */
public final class MessageReader {
  private static final int MAX_SEGMENTS = 511;
  private static final int STRUCT = 0;
  private static final int LIST = 1;
  private static final int FAR = 2;
  private static final int BYTES = 2;
  private static final int COMPOSITE = 7;

  /** Where a pointer leads, and the word that describes what is there. */
  private record Target(int segment, long at, long tag) {
    int dataWords() {
      return (int) (tag >>> 32) & 0xFFFF;
    }

    int pointers() {
      return (int) (tag >>> 48);
    }

    int count() {
      return (int) (tag >>> 35);
    }
  }

  private static final Target NULL = new Target(0, 0, 0);

  private final ByteBuffer bytes;
  private final int[] starts;

  /** Pointers may overlap, so a small message could otherwise unfold into a huge one. */
  private long budget;

  private MessageReader(ByteBuffer message) {
    bytes = message.slice().order(ByteOrder.LITTLE_ENDIAN);
    int words = bytes.limit() / 8;
    require(words > 0, "it is too short");
    int segments = bytes.getInt(0) + 1;
    require(
        segments > 0 && segments <= MAX_SEGMENTS && segments / 2 < words,
        "its segment table is wrong");
    starts = new int[segments + 1];
    starts[0] = segments / 2 + 1;
    for (int i = 0; i < segments; i++) {
      long end = starts[i] + Integer.toUnsignedLong(bytes.getInt(4 + 4 * i));
      require(end <= words, "it is cut short");
      starts[i + 1] = (int) end;
    }
    budget = 2L * words + 64;
  }

  public static Fields read(Layout layout, ByteBuffer message) {
    var reader = new MessageReader(message);
    reader.claim(0, reader.starts[0], 1);
    return reader.struct(layout, reader.follow(0, reader.starts[0], STRUCT));
  }

  private Fields struct(Layout layout, Target struct) {
    int size = struct.dataWords() + struct.pointers();
    if (size > 0) {
      claim(struct.segment, struct.at, size);
    }
    int tag = (int) number(struct, 0) & 0xFFFF;
    var fields = new Fields();
    for (Field field : layout.fields()) {
      if (field.tag() == Layout.NO_TAG || field.tag() == tag) {
        fields.put(field.name(), value(field, struct));
      }
    }
    return fields;
  }

  private @Nullable Object value(Field field, Target struct) {
    return switch (field.kind()) {
      case VOID -> true;
      case BOOL -> (number(struct, field.at()) & 1) != 0;
      case UINT32 -> number(struct, field.at()) & 0xFFFF_FFFFL;
      case INT64 -> number(struct, field.at());
      case FLOAT32 -> Float.intBitsToFloat((int) number(struct, field.at()));
      case TEXT -> text(pointer(struct, field, LIST));
      case DATA -> {
        byte[] data = data(pointer(struct, field, LIST));
        yield field.optional() && data.length == 0 ? null : data;
      }
      case STRUCT -> {
        Target nested = pointer(struct, field, STRUCT);
        yield field.optional() && nested.equals(NULL) ? null : struct(field.struct(), nested);
      }
      case STRUCTS -> structs(field.struct(), pointer(struct, field, LIST));
    };
  }

  /** The data section from a byte to the end of its word. What a struct lacks is zero. */
  private long number(Target struct, int at) {
    return at / 8 < struct.dataWords() ? word(struct.at + at / 8) >>> (at % 8 * 8) : 0;
  }

  private byte[] data(Target list) {
    if (list.tag == 0) {
      return new byte[0];
    }
    require((list.tag >>> 32 & 7) == BYTES, "a list is not of bytes");
    claim(list.segment, list.at, (list.count() + 7) / 8);
    byte[] data = new byte[list.count()];
    bytes.get((int) list.at * 8, data);
    return data;
  }

  private String text(Target list) {
    if (list.tag == 0) {
      return "";
    }
    byte[] data = data(list);
    int length = data.length - 1;
    require(length >= 0 && data[length] == 0, "a text has no terminator");
    String text = new String(data, 0, length, UTF_8);
    require(
        text.indexOf('\uFFFD') < 0
            || Arrays.equals(text.getBytes(UTF_8), Arrays.copyOf(data, length)),
        "a text is not UTF-8");
    return text;
  }

  private List<Fields> structs(Layout layout, Target list) {
    var elements = new ArrayList<Fields>();
    if (list.tag != 0) {
      require((list.tag >>> 32 & 7) == COMPOSITE, "a list is not of structs");
      claim(list.segment, list.at, 1);
      var shape = new Target(list.segment, list.at + 1, word(list.at));
      long size = shape.dataWords() + (long) shape.pointers();
      int count = (int) shape.tag >>> 2;
      budget -= size == 0 ? count : 0;
      require(
          (shape.tag & 3) == STRUCT && count * size <= list.count() && budget >= 0,
          "a list overruns");
      for (int i = 0; i < count; i++) {
        elements.add(struct(layout, new Target(shape.segment, shape.at + i * size, shape.tag)));
      }
    }
    return elements;
  }

  private Target pointer(Target struct, Field field, int kind) {
    return field.at() < struct.pointers()
        ? follow(struct.segment, struct.at + struct.dataWords() + field.at(), kind)
        : NULL;
  }

  private Target follow(int segment, long at, int kind) {
    long pointer = word(at);
    if (pointer == 0) {
      return NULL;
    }
    Target target = (pointer & 3) == FAR ? land(pointer) : near(segment, at);
    require((target.tag & 3) == kind, "a pointer is of the wrong kind");
    return target;
  }

  private Target near(int segment, long at) {
    long pointer = word(at);
    return new Target(segment, at + 1 + ((int) pointer >> 2), pointer);
  }

  /** A landing pad is a plain pointer, or else a second far pointer and a tag. */
  private Target land(long pointer) {
    Target pad = far(pointer, 0);
    boolean twice = (pointer & 4) != 0;
    claim(pad.segment, pad.at, twice ? 2 : 1);
    require(!twice || (word(pad.at) & 7) == FAR, "a landing pad is wrong");
    return twice ? far(word(pad.at), word(pad.at + 1)) : near(pad.segment, pad.at);
  }

  private Target far(long pointer, long tag) {
    long segment = pointer >>> 32;
    require(segment < starts.length - 1, "a segment is missing");
    return new Target((int) segment, starts[(int) segment] + (long) ((int) pointer >>> 3), tag);
  }

  private void claim(int segment, long at, int words) {
    require(
        at >= starts[segment] && at + words <= starts[segment + 1], "a pointer leaves its segment");
    budget -= words;
    require(budget >= 0, "its pointers overlap");
  }

  private long word(long at) {
    return bytes.getLong((int) at * 8);
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new CodecException("not a Cap'n Proto message of this type: " + problem);
    }
  }
}

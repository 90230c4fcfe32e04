package dev.sluice.itests.pipestream.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** As much of RFC 8949 as the draft's messages need. */
public final class Cbor {
  private Cbor() {}

  /** A map of alternating keys and values. */
  public static Map<String, Object> map(Object... pairs) {
    var map = new LinkedHashMap<String, Object>();
    for (int i = 0; i < pairs.length; i += 2) {
      map.put((String) pairs[i], pairs[i + 1]);
    }
    return map;
  }

  public static byte[] encode(Object value) {
    var out = ByteBuffer.allocate(1 << 16);
    write(value, out);
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Every length takes eight bytes, which is valid and not what Sluice itself would send. */
  private static void write(Object value, ByteBuffer out) {
    if (value instanceof Boolean flag) {
      out.put((byte) (flag ? 0xF5 : 0xF4));
    } else if (value instanceof Float ratio) {
      out.put((byte) 0xFA).putFloat(ratio);
    } else if (value instanceof Number number) {
      out.put((byte) 0x1B).putLong(number.longValue());
    } else if (value instanceof byte[] bytes) {
      out.put((byte) 0x5B).putLong(bytes.length).put(bytes);
    } else if (value instanceof String text) {
      out.put((byte) 0x7B).putLong(text.getBytes(UTF_8).length).put(text.getBytes(UTF_8));
    } else if (value instanceof List<?> list) {
      out.put((byte) 0x9B).putLong(list.size());
      list.forEach(item -> write(item, out));
    } else {
      Map<?, ?> map = (Map<?, ?>) value;
      out.put((byte) 0xBB).putLong(map.size());
      map.forEach(
          (key, item) -> {
            write(key, out);
            write(item, out);
          });
    }
  }

  public static Map<?, ?> decode(byte[] bytes) {
    return (Map<?, ?>) read(ByteBuffer.wrap(bytes));
  }

  private static Object read(ByteBuffer in) {
    int first = in.get() & 0xFF;
    long argument = (first & 31) < 24 ? first & 31 : 0;
    for (int i = (first & 31) < 24 ? 0 : 1 << ((first & 31) - 24); i > 0; i--) {
      argument = argument << 8 | (in.get() & 0xFF);
    }
    switch (first >> 5) {
      case 0 -> {
        return argument;
      }
      case 2, 3 -> {
        var bytes = new byte[(int) argument];
        in.get(bytes);
        return first >> 5 == 2 ? bytes : new String(bytes, UTF_8);
      }
      case 4 -> {
        return Stream.generate(() -> read(in)).limit(argument).toList();
      }
      case 5 -> {
        var map = new HashMap<Object, Object>();
        for (long i = 0; i < argument; i++) {
          map.put(read(in), read(in));
        }
        return map;
      }
      default -> {
        return first == 0xFA
            ? (Object) Float.intBitsToFloat((int) argument)
            : (Object) (first == 0xF5);
      }
    }
  }
}

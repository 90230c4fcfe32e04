package dev.sluice.itests.pipestream.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The bytes of draft 02, from its figures. */
public final class Wire {
  public static final int PENDING = 1;
  public static final int PROCESSING = 2;
  public static final int COMPLETE = 3;
  public static final int FAILED = 4;
  public static final int CHECKPOINT = 5;
  public static final int DEHYDRATING = 6;
  public static final int REHYDRATING = 7;
  public static final int YIELDED = 8;
  public static final int DEFERRED = 9;
  public static final int RETRYING = 10;
  public static final int SKIPPED = 11;
  public static final int ABANDONED = 12;

  private Wire() {}

  public static byte[] capabilities(int layer, Object... more) {
    Map<String, Object> offer =
        Cbor.map(
            "layer0-core", true, "layer1-recursive", layer >= 1, "layer2-resilience", layer >= 2);
    offer.putAll(Cbor.map(more));
    return message(0x80, offer);
  }

  public static byte[] message(int type, Map<String, Object> fields) {
    byte[] body = Cbor.encode(fields);
    return ByteBuffer.allocate(5 + body.length)
        .put((byte) type)
        .putInt(body.length)
        .put(body)
        .array();
  }

  public static byte[] status(int status, long scope, long id) {
    return words(0x5010_0000L | (long) status << 16, id, scope, 0);
  }

  public static byte[] words(long... words) {
    var out = ByteBuffer.allocate(4 * words.length);
    LongStream.of(words).forEach(word -> out.putInt((int) word));
    return out.array();
  }

  /** The digest of a scope whose entities count from 1 and ended with these statuses. */
  public static byte[] digest(long scope, int... statuses) {
    List<byte[]> level = new ArrayList<>();
    for (int i = 0; i < statuses.length; i++) {
      level.add(sha256(ByteBuffer.allocate(5).putInt(i + 1).put((byte) statuses[i]).array()));
    }
    while (level.size() > 1) {
      var above = new ArrayList<byte[]>();
      for (int i = 0; i < level.size(); i += 2) {
        above.add(
            i + 1 == level.size()
                ? level.get(i)
                : sha256(ByteBuffer.allocate(64).put(level.get(i)).put(level.get(i + 1)).array()));
      }
      level = above;
    }
    long succeeded = IntStream.of(statuses).filter(status -> status == COMPLETE).count();
    return ByteBuffer.allocate(72)
        .put(words(0x5400_0000L, scope))
        .putLong(statuses.length)
        .putLong(succeeded)
        .putLong(statuses.length - succeeded)
        .putLong(0)
        .put(level.get(0))
        .array();
  }

  /**
   * An entity stream with a true length and checksum, unless {@code more} overrides or drops them.
   */
  public static byte[] entity(long id, String text, Object... more) {
    return entity(id, text.getBytes(UTF_8), more);
  }

  public static byte[] entity(long id, byte[] payload, Object... more) {
    Map<String, Object> fields =
        Cbor.map(
            "entity-id",
            id,
            "layer",
            0,
            "payload-length",
            payload.length,
            "checksum",
            sha256(payload));
    fields.putAll(Cbor.map(more));
    fields.values().removeIf(Objects::isNull);
    byte[] header = Cbor.encode(fields);
    return ByteBuffer.allocate(4 + header.length + payload.length)
        .putInt(header.length)
        .put(header)
        .put(payload)
        .array();
  }

  public static byte[] sha256(byte[] bytes) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }
}

package dev.sluice.protocol.pimp.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.transport.http.HttpException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts objects out of a JSON document as its bytes go by, so that a reply of any length is read one
 * chunk at a time. It only matches brackets: the codec checks each slice, and the outline that is
 * left with {@code {}} in their places.
 */
public final class JsonSlicer {
  private final byte[] member;
  private final int sliceDepth;
  private final int limit;
  private final ByteArrayOutputStream outline = new ByteArrayOutputStream();
  private @Nullable ByteArrayOutputStream slice;
  private int count;
  private int depth;
  private boolean inString;
  private boolean escaped;

  /** How much of the member's name the last top-level string has matched, or -1 if it differs. */
  private int matched = -1;

  private JsonSlicer(String member, int sliceDepth, int limit) {
    this.member = member.getBytes(UTF_8);
    this.sliceDepth = sliceDepth;
    this.limit = limit;
  }

  /** Takes the objects of the array {@code chunks}, each of up to {@code limit} bytes. */
  public static JsonSlicer chunks(int limit) {
    return new JsonSlicer("chunks", 2, limit);
  }

  /** Takes the object {@code payload}, exactly as it was written. */
  public static JsonSlicer payload(int limit) {
    return new JsonSlicer("payload", 1, limit);
  }

  /** Reads on, and returns the objects that ended. Past the limit it throws a 413. */
  public List<byte[]> feed(ByteBuffer input) {
    var bytes = new byte[input.remaining()];
    input.get(bytes);
    var ended = new ArrayList<byte[]>();
    int start = 0;
    for (int i = 0; i < bytes.length; i++) {
      byte b = bytes[i];
      if (inString) {
        readString(b);
      } else if (b == '"') {
        inString = true;
        matched = depth == 1 ? 0 : matched;
      } else if (b == '{' || b == '[') {
        if (b == '{' && depth == sliceDepth && matched == member.length && slice == null) {
          start = keep(bytes, start, i);
          slice = new ByteArrayOutputStream();
        }
        depth++;
      } else if ((b == '}' || b == ']') && --depth == sliceDepth && slice != null) {
        start = keep(bytes, start, i + 1);
        ended.add(slice.toByteArray());
        slice = null;
        count++;
        outline.write('{');
        outline.write('}');
      }
    }
    keep(bytes, start, bytes.length);
    return ended;
  }

  /** The document so far, without the contents of the slices. */
  public byte[] outline() {
    return outline.toByteArray();
  }

  /** How many slices have ended. */
  public int count() {
    return count;
  }

  private void readString(byte b) {
    inString = escaped || b != '"';
    escaped = !escaped && b == '\\';
    if (inString && depth == 1 && matched >= 0) {
      matched = matched < member.length && member[matched] == b ? matched + 1 : -1;
    }
  }

  private int keep(byte[] bytes, int from, int to) {
    ByteArrayOutputStream target = slice == null ? outline : slice;
    if (to - from > limit - target.size()) {
      throw new HttpException(413, "a JSON object is longer than " + limit + " bytes");
    }
    target.write(bytes, from, to - from);
    return to;
  }
}

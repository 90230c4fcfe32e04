package dev.sluice.protocol.pimp.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/**
 * Cuts a stream's bytes into chunk values. Text is never cut within a character, and Base64 is cut
 * at multiples of three bytes, so that the values decode alike one by one and joined.
 */
public final class Segmenter implements AutoCloseable {
  private final JobMetadata metadata;
  private final int capacity;
  private final Pending pending = new Pending();
  private final OutputStream input;
  private long length;

  /** A segmenter whose values take up to {@code maxValueBytes}, which is 4 at least. */
  public Segmenter(JobMetadata metadata, int maxValueBytes) {
    this.metadata = metadata;
    capacity = metadata.base64() ? maxValueBytes / 4 * 3 : maxValueBytes;
    try {
      input = metadata.gzip() ? new GZIPOutputStream(pending, 8192, true) : pending;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** How many more bytes would fill a value. */
  public int room() {
    return capacity - pending.size();
  }

  /** Takes bytes, and returns the values that are full. */
  public List<String> add(ByteBuffer chunk) {
    var bytes = new byte[chunk.remaining()];
    chunk.get(bytes);
    length += bytes.length;
    try {
      input.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return cut(capacity);
  }

  /** Returns all that can be sent before more bytes come. */
  public List<String> flush() {
    try {
      input.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return cut(1);
  }

  /** The same, and the bytes that fill no Base64 group too, at the price of padding in mid-job. */
  public List<String> flushPadded() {
    List<String> values = flush();
    if (metadata.base64() && pending.size() > 0) {
      String rest = Base64.getEncoder().encodeToString(pending.toByteArray());
      pending.reset();
      int last = values.size() - 1;
      if (last >= 0 && values.get(last).length() < capacity / 3 * 4) {
        rest = values.remove(last) + rest;
      }
      values.add(rest);
    }
    return values;
  }

  /** Returns the remaining values. The last, which may be empty, belongs on the final chunk. */
  public List<String> finish() {
    if (metadata.contentLength() != null && metadata.contentLength() != length) {
      throw new StreamException(
          "the stream has %d bytes, not the %d it declared"
              .formatted(length, metadata.contentLength()));
    }
    close();
    List<String> values = cut(1);
    if (!metadata.base64() && pending.size() > 0) {
      throw notUtf8();
    }
    values.add(Base64.getEncoder().encodeToString(pending.toByteArray()));
    return values;
  }

  @Override
  public void close() {
    try {
      input.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<String> cut(int least) {
    var values = new ArrayList<String>();
    ByteBuffer rest = pending.view();
    while (rest.remaining() >= least) {
      ByteBuffer front = rest.slice(rest.position(), Math.min(capacity, rest.remaining()));
      String value = metadata.base64() ? base64(front) : text(front);
      if (value.isEmpty()) {
        break;
      }
      values.add(value);
      rest.position(rest.position() + front.position());
    }
    pending.drop(rest.position());
    return values;
  }

  private static String base64(ByteBuffer bytes) {
    return UTF_8.decode(Base64.getEncoder().encode(bytes.limit(bytes.limit() / 3 * 3))).toString();
  }

  private static String text(ByteBuffer bytes) {
    CharBuffer text = CharBuffer.allocate(bytes.remaining());
    if (UTF_8.newDecoder().decode(bytes, text, false).isError()) {
      throw notUtf8();
    }
    return text.flip().toString();
  }

  private static StreamException notUtf8() {
    return new StreamException("the text is not valid UTF-8; send it with encoding=base64");
  }

  /** Bytes that are not in a value yet. */
  private static final class Pending extends ByteArrayOutputStream {
    ByteBuffer view() {
      return ByteBuffer.wrap(buf, 0, count);
    }

    void drop(int bytes) {
      if (bytes > 0) {
        buf = Arrays.copyOfRange(buf, bytes, count);
        count = buf.length;
      }
    }
  }
}

package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;

/**
 * The length and checksum of the header that a split put on its parts. One part alone may suggest
 * another dialect than the file did, and so another end of the header.
 */
final class CsvHeaderMark {
  private static final Pattern MARK = Pattern.compile("top=([1-9]\\d{0,8})-\\d+");

  private CsvHeaderMark() {}

  static String of(ByteBuffer header) {
    var crc = new CRC32();
    crc.update(header.duplicate());
    return "top=" + header.remaining() + "-" + crc.getValue();
  }

  /** The length of the marked header, or 0 if there is none. */
  static int length(String form) {
    Matcher mark = MARK.matcher(form);
    return mark.find() ? Integer.parseInt(mark.group(1)) : 0;
  }

  /** A copy of the marked header, unless a step has changed it. */
  static Optional<ByteBuffer> find(String form, ByteBuffer part) {
    ByteBuffer start = part.slice(0, Math.min(part.limit(), length(form)));
    return start.hasRemaining() && (form + " ").contains(of(start) + " ")
        ? Optional.of(ByteBuffer.wrap(ByteStreams.toArray(start)))
        : Optional.empty();
  }
}

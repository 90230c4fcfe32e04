package dev.sluice.kit.file;

import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Attribute;
import java.nio.file.attribute.FileTime;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** When some bytes were last changed. It speaks of these very bytes, and not of a part of them. */
public record Stamp(long millis, long length) {
  private static final Pattern WRITTEN = Pattern.compile("(-?\\d{1,15}) (\\d{1,18})");

  public static Optional<Stamp> parse(String text) {
    Matcher written = WRITTEN.matcher(text);
    return written.matches()
        ? Optional.of(new Stamp(Long.parseLong(written.group(1)), Long.parseLong(written.group(2))))
        : Optional.empty();
  }

  /** The time in that attribute, if the stream still has the bytes that it was noted for. */
  public static Optional<FileTime> time(Attribute<Stamp> attribute, Metadata stream) {
    return attribute
        .of(stream)
        .filter(stamp -> stream.length().orElse(-1) == stamp.length)
        .map(stamp -> FileTime.fromMillis(stamp.millis));
  }

  @Override
  public String toString() {
    return millis + " " + length;
  }
}

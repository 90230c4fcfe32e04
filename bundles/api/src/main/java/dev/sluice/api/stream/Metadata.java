package dev.sluice.api.stream;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What is known about a stream before its first byte. Immutable. */
public final class Metadata {
  /** No length was ever known, so the bytes may be arriving as they are made. */
  private static final long LIVE = -1;

  /** A length was known before some step changed the bytes. */
  private static final long DROPPED = -2;

  /** The attributes that speak of the very bytes, and so go when the length does. */
  private static final List<String> OF_THE_BYTES = List.of("sluice-modified", "entry-modified");

  private final String name;
  private final @Nullable String contentType;
  private final long length;
  private final Map<String, String> attributes;

  private Metadata(
      String name, @Nullable String contentType, long length, Map<String, String> attributes) {
    this.name = name;
    this.contentType = contentType;
    this.length = length;
    this.attributes = attributes;
  }

  public static Metadata named(String name) {
    return new Metadata(name, null, LIVE, Map.of());
  }

  /** A label such as {@code logs/a.txt}. It may be a peer's text: never use it as a path as is. */
  public String name() {
    return name;
  }

  public Optional<String> contentType() {
    return Optional.ofNullable(contentType);
  }

  /** The number of bytes, where it is known in advance. A step that may change it drops it. */
  public OptionalLong length() {
    return length < 0 ? OptionalLong.empty() : OptionalLong.of(length);
  }

  /**
   * Whether the bytes may come slowly and without end, as neither they nor their source had a
   * length.
   */
  public boolean isLive() {
    return length == LIVE;
  }

  public Map<String, String> attributes() {
    return attributes;
  }

  public Metadata withName(String name) {
    return new Metadata(name, contentType, length, attributes);
  }

  public Metadata withContentType(@Nullable String contentType) {
    return new Metadata(name, contentType, length, attributes);
  }

  public Metadata withLength(long length) {
    if (length < 0) {
      throw new IllegalArgumentException("negative length " + length);
    }
    return new Metadata(name, contentType, length, attributes);
  }

  public Metadata withoutLength() {
    return withOtherBytes(length == LIVE ? LIVE : DROPPED);
  }

  /** Without a length, for the output of a step that may go on long after its input. */
  public Metadata asLive() {
    return withOtherBytes(LIVE);
  }

  public Metadata withAttribute(String key, String value) {
    return new Metadata(name, contentType, length, changed(attributes, key, value));
  }

  public Metadata withoutAttribute(String key) {
    return attributes.containsKey(key)
        ? new Metadata(name, contentType, length, changed(attributes, key, null))
        : this;
  }

  /** Replaces all attributes. */
  public Metadata withAttributes(Map<String, String> attributes) {
    return new Metadata(name, contentType, length, Map.copyOf(attributes));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Metadata that
        && name.equals(that.name)
        && Objects.equals(contentType, that.contentType)
        && length().equals(that.length())
        && attributes.equals(that.attributes);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, contentType, length(), attributes);
  }

  @Override
  public String toString() {
    return "%s (%s, %s bytes) %s"
        .formatted(name, contentType, length < 0 ? "?" : length, attributes);
  }

  private Metadata withOtherBytes(long unknown) {
    Map<String, String> kept = attributes;
    for (String key : OF_THE_BYTES) {
      kept = kept.containsKey(key) ? changed(kept, key, null) : kept;
    }
    return new Metadata(name, contentType, unknown, kept);
  }

  /** Each part of a split passes here, so it builds no second map. Null removes the key. */
  @SuppressWarnings({"unchecked", "rawtypes"})
  private static Map<String, String> changed(
      Map<String, String> attributes, String key, @Nullable String value) {
    int others = attributes.size() - (attributes.containsKey(key) ? 1 : 0);
    Map.Entry<String, String>[] entries = new Map.Entry[others + (value == null ? 0 : 1)];
    int count = 0;
    for (Map.Entry<String, String> entry : attributes.entrySet()) {
      if (!entry.getKey().equals(key)) {
        entries[count++] = entry;
      }
    }
    if (value != null) {
      entries[count] = Map.entry(key, value);
    }
    return Map.ofEntries(entries);
  }
}

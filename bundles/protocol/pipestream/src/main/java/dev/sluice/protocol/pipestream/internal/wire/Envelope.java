package dev.sluice.protocol.pipestream.internal.wire;

import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Attribute;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The part of an entity's header that the application chooses, and our keys in its metadata. */
public record Envelope(
    int layer,
    @Nullable String contentType,
    Map<String, String> metadata,
    @Nullable Policy policy) {

  public static final Envelope EMPTY = new Envelope(0, null, Map.of(), null);

  public static final String NAME = "name";
  public static final String ROUTE = "route";
  public static final String PARENT_SCOPE = "parent-scope-id";

  /** The {@link WholeChecksum} of a chunked entity, on any of its chunks. */
  public static final String WHOLE_CHECKSUM = "sluice-sha256";

  /** Marks a parent, as {@link #SEQUENCE} or {@link #SCATTER}. */
  public static final String ROLE = "sluice-role";

  /** The children are the consecutive chunks of one stream. */
  public static final String SEQUENCE = "sequence";

  /** The children are parts, each processed on its own. */
  public static final String SCATTER = "scatter";

  /** The length of a sequence, where it is known in advance. */
  public static final String LENGTH = "sluice-length";

  public static final String RESULT_OF = "sluice-result-of";
  public static final String RESULT_INDEX = "sluice-result-index";

  public static Envelope of(Metadata stream) {
    var metadata = new HashMap<>(stream.attributes());
    metadata.keySet().removeIf(Envelope::isReserved);
    metadata.remove(Attribute.LAYER.name());
    metadata.put(NAME, stream.name());
    return new Envelope(
        Attribute.LAYER.of(stream).filter(layer -> layer <= 3).orElse(0L).intValue(),
        stream.contentType().orElse(null),
        metadata,
        null);
  }

  /** For the parent of a stream that goes as children. */
  public static Envelope ofSequence(Metadata stream) {
    Envelope parent = of(stream).with(ROLE, SEQUENCE);
    return stream.length().isPresent() ? parent.with(LENGTH, stream.length().getAsLong()) : parent;
  }

  /** The stream that this envelope describes. */
  public Metadata describe(Supplier<String> fallbackName) {
    String name = metadata.get(NAME);
    Map<String, String> attributes = new HashMap<>();
    metadata.forEach(
        (key, value) -> {
          if (!isReserved(key)) {
            attributes.put(key, value);
          }
        });
    if (layer != 0) {
      attributes.put(Attribute.LAYER.name(), Integer.toString(layer));
    }
    return Metadata.named(name == null || name.isEmpty() ? fallbackName.get() : name)
        .withContentType(contentType)
        .withAttributes(attributes);
  }

  public Optional<String> get(String key) {
    return Optional.ofNullable(metadata.get(key));
  }

  public boolean hasRole(String role) {
    return role.equals(metadata.get(ROLE));
  }

  /** A number that is not negative, if the key is there. */
  public OptionalLong number(String key) {
    String text = metadata.get(key);
    if (text == null) {
      return OptionalLong.empty();
    }
    if (text.isEmpty() || text.length() > 18 || !text.chars().allMatch(c -> c >= '0' && c <= '9')) {
      throw ErrorCode.ENTITY_INVALID.because("the metadata's " + key + " is not a number");
    }
    return OptionalLong.of(Long.parseLong(text));
  }

  public Envelope with(String key, Object value) {
    var changed = new HashMap<>(metadata);
    changed.put(key, value.toString());
    return new Envelope(layer, contentType, changed, policy);
  }

  public Envelope with(@Nullable Policy policy) {
    return new Envelope(layer, contentType, metadata, policy);
  }

  /** Keys that steer the protocol or the engine, and so never cross as attributes. */
  private static boolean isReserved(String key) {
    return key.equals(NAME)
        || key.equals(ROUTE)
        || key.equals(PARENT_SCOPE)
        || !Attribute.travels(key);
  }
}

package dev.sluice.api.codec;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A message as named values, in order. A value is a {@code String}, {@code Long}, {@code Double},
 * {@code Boolean}, {@code byte[]}, {@code Fields}, or a {@code List} of these. Asking for a value
 * of another type, or for a required one that is absent, throws {@link CodecException}.
 */
public final class Fields {
  private final Map<String, Object> values = new LinkedHashMap<>();

  /** Texts by name, in the order of their names. */
  public static Fields of(Map<String, String> texts) {
    var fields = new Fields();
    fields.values.putAll(texts.size() > 1 ? new TreeMap<>(texts) : texts);
    return fields;
  }

  /** Sets a value. Null leaves the key out; any number becomes a {@code Long} or {@code Double}. */
  public Fields put(String key, @Nullable Object value) {
    if (value instanceof Integer || value instanceof Short || value instanceof Byte) {
      values.put(key, ((Number) value).longValue());
    } else if (value instanceof Float number) {
      values.put(key, number.doubleValue());
    } else if (value != null) {
      values.put(key, value);
    }
    return this;
  }

  public <T> T get(String key, Class<T> type) {
    return find(key, type).orElseThrow(() -> new CodecException("\"" + key + "\" is missing"));
  }

  public <T> Optional<T> find(String key, Class<T> type) {
    Object value = values.get(key);
    return value == null ? Optional.empty() : Optional.of(cast(key, value, type));
  }

  /** The elements of a list, or none if it is absent. */
  public <T> List<T> list(String key, Class<T> element) {
    Object value = values.getOrDefault(key, List.of());
    if (value instanceof List<?> list) {
      return list.stream().map(item -> cast(key, item, element)).toList();
    }
    throw new CodecException("\"" + key + "\" is not a list");
  }

  /** A view of all values. */
  public Map<String, Object> asMap() {
    return Collections.unmodifiableMap(values);
  }

  /** A copy of all values, each of which must be a text. */
  public Map<String, String> asTexts() {
    var texts = new HashMap<String, String>();
    values.forEach((key, value) -> texts.put(key, cast(key, value, String.class)));
    return texts;
  }

  /** The keys alone, since values may be secret. */
  @Override
  public String toString() {
    return values.keySet().toString();
  }

  private static <T> T cast(String key, Object value, Class<T> type) {
    if (!type.isInstance(value)) {
      throw new CodecException("\"" + key + "\" has the wrong type");
    }
    return type.cast(value);
  }
}

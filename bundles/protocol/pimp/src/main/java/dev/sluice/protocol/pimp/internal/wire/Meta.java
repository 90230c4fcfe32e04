package dev.sluice.protocol.pimp.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.kit.Attribute;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * The way between a job's {@code meta} and a stream's attributes. Each member is the attribute of
 * its name. One that is not text is written as JSON, and is of its own type again in the next job.
 */
public final class Meta {
  /** Holds the members that are not text, and those that a caller may not make attributes. */
  private static final String TYPED = Attribute.META.name();

  private static final int BEFORE_VALUE = "{\"v\":".length();

  private Meta() {}

  /** The attributes for a JSON object. */
  public static Map<String, String> attributes(Wire wire, String json) {
    return attributes(wire, wire.decode("meta", json.getBytes(UTF_8)));
  }

  public static Map<String, String> attributes(Wire wire, Fields meta) {
    return attributes(wire, meta, Attribute::travels);
  }

  /** The attributes of a trigger or a run. The gateway names its stream, so they steer nothing. */
  public static Map<String, String> ofCaller(Wire wire, Fields meta) {
    return attributes(wire, meta, Attribute::isFree);
  }

  private static Map<String, String> attributes(Wire wire, Fields meta, Predicate<String> allowed) {
    var attributes = new HashMap<String, String>();
    var typed = new Fields();
    meta.asMap()
        .forEach(
            (key, value) -> {
              if (crosses(key)) {
                typed.put(key, value instanceof String && allowed.test(key) ? null : value);
                if (allowed.test(key)) {
                  attributes.put(key, text(wire, value));
                }
              }
            });
    if (!typed.asMap().isEmpty()) {
      attributes.put(TYPED, new String(wire.encode(typed), UTF_8));
    }
    return attributes;
  }

  /** The {@code meta} for some attributes, unless it would be empty. */
  static Optional<Fields> of(Wire wire, Map<String, String> attributes) {
    Map<String, Object> typed = typed(wire, attributes.getOrDefault(TYPED, "{}"));
    var meta = new Fields();
    var members = new TreeMap<>(attributes);
    // What was kept from steering the route still goes back to its caller.
    typed.forEach(
        (key, value) -> {
          if (!Attribute.isFree(key)) {
            members.putIfAbsent(key, text(wire, value));
          }
        });
    members.forEach(
        (key, text) -> {
          Object value = typed.getOrDefault(key, text);
          if (crosses(key)) {
            meta.put(key, text(wire, value).equals(text) ? value : text);
          }
        });
    return meta.asMap().isEmpty() ? Optional.empty() : Optional.of(meta);
  }

  /** Any peer may have set the attribute. If it is no JSON, all members stay text. */
  private static Map<String, Object> typed(Wire wire, String json) {
    try {
      return wire.decode("meta", json.getBytes(UTF_8)).asMap();
    } catch (CodecException e) {
      return Map.of();
    }
  }

  private static boolean crosses(String key) {
    return Attribute.travels(key) && !key.startsWith("pimp.");
  }

  private static String text(Wire wire, Object value) {
    if (value instanceof String text) {
      return text;
    }
    byte[] json = wire.encode(new Fields().put("v", value));
    return new String(json, BEFORE_VALUE, json.length - BEFORE_VALUE - 1, UTF_8);
  }
}

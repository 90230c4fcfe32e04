package dev.sluice.api.plugin;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads values as people write them. Each refusal says what would fit. */
final class Values {
  private static final Pattern QUANTITY = Pattern.compile("(\\d{1,18}(?:\\.\\d+)?) ?([a-z]*)");
  private static final Map<String, Long> BYTES = byteUnits();
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

  private Values() {}

  static String single(Object written) {
    if (written instanceof Collection || written instanceof Map || written instanceof Object[]) {
      throw new IllegalArgumentException("give a single value");
    }
    return written.toString();
  }

  static List<String> list(Object written) {
    if (written instanceof Object[] array) {
      return list(Arrays.asList(array));
    }
    if (written instanceof Collection<?> items) {
      return items.stream().map(Values::single).toList();
    }
    if (written instanceof Map) {
      throw new IllegalArgumentException("give a list");
    }
    return Stream.of(written.toString().split(",", -1))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .toList();
  }

  static Map<String, String> map(Object written) {
    var entries = new LinkedHashMap<String, String>();
    if (written instanceof Map<?, ?> map) {
      map.forEach((name, value) -> entries.put(name.toString(), single(value)));
    } else {
      for (String item : list(written)) {
        int equals = item.indexOf('=');
        if (equals < 1) {
          throw new IllegalArgumentException("write each entry as NAME=VALUE");
        }
        entries.put(item.substring(0, equals).strip(), item.substring(equals + 1));
      }
    }
    return Collections.unmodifiableMap(entries);
  }

  static boolean flag(String text) {
    return switch (normal(text)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new IllegalArgumentException("write true or false");
    };
  }

  static int integer(String text, int least, int most) {
    String digits = text.strip();
    if (digits.matches("-?\\d{1,10}")) {
      long value = Long.parseLong(digits);
      if (value >= least && value <= most) {
        return (int) value;
      }
    }
    throw new IllegalArgumentException("write a whole number from %d to %d".formatted(least, most));
  }

  static long size(String text) {
    return quantity(text, BYTES, 1, "write a size above zero, such as 512, 64KiB or 1MiB");
  }

  static Duration duration(String text) {
    return Duration.ofMillis(
        quantity(text, MILLIS, 0, "write a time with its unit, such as 250ms, 30s, 5m, 2h or 1d"));
  }

  static Duration period(String text) {
    return Duration.ofMillis(
        quantity(
            text, MILLIS, 1, "write a time above zero with its unit, such as 250ms, 30s or 5m"));
  }

  static <E extends Enum<E>> E choice(String text, Class<E> type) {
    var choices = new LinkedHashMap<String, E>();
    for (E constant : type.getEnumConstants()) {
      choices.put(normal(constant.name()).replace('_', '-'), constant);
    }
    E chosen = choices.get(normal(text).replace('_', '-'));
    if (chosen == null) {
      throw new IllegalArgumentException("choose from " + String.join(", ", choices.keySet()));
    }
    return chosen;
  }

  private static long quantity(String text, Map<String, Long> units, long least, String advice) {
    Matcher matcher = QUANTITY.matcher(normal(text));
    Long unit = matcher.matches() ? units.get(matcher.group(2)) : null;
    if (unit != null) {
      var value = new BigDecimal(matcher.group(1)).multiply(BigDecimal.valueOf(unit));
      if (value.toBigInteger().bitLength() < Long.SIZE && value.longValue() >= least) {
        return value.longValue();
      }
    }
    throw new IllegalArgumentException(advice);
  }

  /** As in GNU tools: {@code M} and {@code MiB} are powers of 1024, {@code MB} of 1000. */
  private static Map<String, Long> byteUnits() {
    var units = new HashMap<>(Map.of("", 1L, "b", 1L));
    long binary = 1;
    long decimal = 1;
    for (String prefix : List.of("k", "m", "g", "t")) {
      binary *= 1024;
      decimal *= 1000;
      units.putAll(Map.of(prefix, binary, prefix + "ib", binary, prefix + "b", decimal));
    }
    return Map.copyOf(units);
  }

  private static String normal(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }
}

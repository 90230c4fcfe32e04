package dev.sluice.engine.internal.gateway;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads the flat keys of a properties file: {@code KEY.NAME} for maps, {@code KEY.1} for lists. */
final class FlatKeys {
  private FlatKeys() {}

  /** The values in the shapes that {@link Options#parse} takes, under keys in any letter case. */
  static Map<String, Object> gather(List<Option<?>> declared, Map<String, Object> flat) {
    var values = new TreeMap<String, Object>(String.CASE_INSENSITIVE_ORDER);
    values.putAll(flat);
    for (Option<?> option : declared) {
      String prefix = option.key() + ".";
      var items = new TreeMap<String, Object>();
      for (String key : flat.keySet()) {
        if (key.regionMatches(true, 0, prefix, 0, prefix.length())
            && declared.stream().noneMatch(other -> other.key().equalsIgnoreCase(key))) {
          items.put(key.substring(prefix.length()), requireNonNull(values.remove(key)));
        }
      }
      if (!items.isEmpty() && values.put(option.key(), shape(option, items)) != null) {
        throw new ConfigurationException(option.key() + " is given twice", option.key());
      }
    }
    return values;
  }

  private static Object shape(Option<?> option, Map<String, Object> items) {
    if (option.shape() != Option.Shape.LIST
        || !items.keySet().stream().allMatch(key -> key.matches("\\d{1,9}"))) {
      return items;
    }
    return items.entrySet().stream()
        .sorted(Comparator.comparingInt(item -> Integer.parseInt(item.getKey())))
        .map(Map.Entry::getValue)
        .toList();
  }
}

package dev.sluice.ops.config.internal;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.ServiceProvider;
import java.util.List;
import java.util.TreeMap;

/** The gateway file as a JSON Schema, for editors. It names keys in lower case alone. */
final class Schema {
  /** The file reads every scalar as text. */
  private static final List<String> SCALAR = List.of("string", "number", "boolean");

  private static final Fields VARIABLE = type("string").put("pattern", "\\$\\{");

  private Schema() {}

  static Fields of(List<Option<?>> routeOptions, List<ServiceProvider> providers) {
    var byName = new TreeMap<String, ServiceProvider>();
    providers.forEach(provider -> byName.put(provider.name(), provider));
    var services = new Fields();
    byName.forEach(
        (name, it) -> services.put(name, entry(it.options()).put("description", it.summary())));
    var sections =
        new Fields()
            .put("version", new Fields().put("enum", List.of(1L, "1", "1.0")))
            .put("services", closed(services))
            .put("routes", mapping().put("additionalProperties", entry(routeOptions)));
    return closed(sections)
        .put("$schema", "http://json-schema.org/draft-07/schema#")
        .put("title", "Sluice gateway");
  }

  /** A flag without a default also takes a text. */
  static boolean isBoolean(Option<?> option) {
    return option.isFlag() && option.fallback().isPresent();
  }

  private static Fields entry(List<Option<?>> options) {
    var keys = new Fields();
    var flat = new Fields();
    for (Option<?> option : options) {
      Fields value = value(option).put("description", option.help());
      option
          .fallback()
          .filter(text -> !text.isEmpty())
          .ifPresent(text -> value.put("default", text));
      keys.put(option.key(), value);
      if (option.shape() != Option.Shape.SINGLE) {
        flat.put("^" + option.key() + "\\.", type(SCALAR));
      }
    }
    return closed(keys)
        .put("patternProperties", flat)
        .put("required", options.stream().filter(Option::isRequired).map(Option::key).toList());
  }

  private static Fields value(Option<?> option) {
    if (option.shape() != Option.Shape.SINGLE) {
      var list = type(List.of("array", "object", "null")).put("items", type(SCALAR));
      return anyOf(list, type(SCALAR));
    } else if (isBoolean(option)) {
      var words = new Fields().put("enum", List.of("true", "false", "yes", "no", "on", "off"));
      return anyOf(type("boolean"), words, VARIABLE);
    } else if (!option.choices().isEmpty()) {
      return anyOf(new Fields().put("enum", option.choices()), VARIABLE);
    }
    return option
        .range()
        .map(range -> type("integer").put("minimum", range.least()).put("maximum", range.most()))
        .map(number -> anyOf(number, type("string").put("pattern", "^-?\\d+$"), VARIABLE))
        .orElseGet(() -> type(SCALAR));
  }

  private static Fields closed(Fields properties) {
    return mapping().put("properties", properties).put("additionalProperties", false);
  }

  /** A key with nothing under it is null in YAML. */
  private static Fields mapping() {
    return type(List.of("object", "null"));
  }

  private static Fields anyOf(Fields... forms) {
    return new Fields().put("anyOf", List.of(forms));
  }

  private static Fields type(Object type) {
    return new Fields().put("type", type);
  }
}

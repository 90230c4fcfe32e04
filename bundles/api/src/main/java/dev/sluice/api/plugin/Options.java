package dev.sluice.api.plugin;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Values that have been checked against their {@link Option}s. */
public final class Options {
  private final Map<String, Object> written;
  private final Path base;

  private Options(Map<String, Object> written, Path base) {
    this.written = written;
    this.base = base;
  }

  /**
   * Checks what a user wrote. Keys match in any letter case.
   *
   * @param written texts, lists of texts, or maps of texts
   * @param base the folder that relative paths start from
   * @throws ConfigurationException for an unknown key, a missing one or a value that does not fit
   */
  public static Options parse(List<Option<?>> declared, Map<String, ?> written, Path base) {
    var values = new TreeMap<String, Object>(String.CASE_INSENSITIVE_ORDER);
    List<String> keys = declared.stream().map(Option::key).toList();
    written.forEach(
        (key, value) -> {
          if (keys.stream().noneMatch(key::equalsIgnoreCase)) {
            String advice =
                keys.isEmpty() ? "; it takes none" : ConfigurationException.suggest(key, keys);
            throw new ConfigurationException("unknown key \"" + key + "\"" + advice, key);
          }
          if (values.put(key, value) != null) {
            throw new ConfigurationException(key + " is given twice", key);
          }
        });
    var options = new Options(values, base);
    for (Option<?> option : declared) {
      if (options.find(option).isEmpty() && option.isRequired()) {
        throw missing(option);
      }
    }
    return options;
  }

  /** The value given, or else the default. */
  public <T> T get(Option<T> option) {
    return find(option).orElseThrow(() -> missing(option));
  }

  public <T> Optional<T> find(Option<T> option) {
    return Optional.ofNullable(written.get(option.key()))
        .or(option::fallback)
        .map(value -> option.parse(value, base));
  }

  /** Throws unless both options are given, or neither. */
  public void requireTogether(Option<?> one, Option<?> other) {
    if (find(one).isPresent() != find(other).isPresent()) {
      throw new ConfigurationException(
          one.key() + " and " + other.key() + " go together", one.key());
    }
  }

  /** Throws if one of these options names a file that cannot be read. */
  public void requireReadable(List<Option<Path>> files) {
    for (Option<Path> option : files) {
      Optional<Path> unreadable = find(option).filter(file -> !Files.isReadable(file));
      if (unreadable.isPresent()) {
        throw new ConfigurationException("cannot read " + unreadable.get(), option.key());
      }
    }
  }

  /** The folder that relative paths start from. */
  public Path base() {
    return base;
  }

  private static ConfigurationException missing(Option<?> option) {
    return new ConfigurationException(
        "%s is missing (%s)".formatted(option.key(), option.help()), option.key());
  }
}

package dev.sluice.api.gateway;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/**
 * A service or a route as a user wrote it.
 *
 * @param values texts or lists of texts. {@code KEY.NAME} is one entry of a map, and {@code KEY.1}
 *     one item of a list.
 * @param base the folder that relative paths start from
 */
public record Declaration(Kind kind, String name, Map<String, Object> values, Path base) {
  /** What can be declared. */
  public enum Kind {
    SERVICE,
    ROUTE
  }

  public Declaration {
    values = Map.copyOf(values);
  }

  /** Whether both declare the same service or route, perhaps with other values. */
  public boolean isNamedLike(Declaration other) {
    return kind == other.kind && name.equals(other.name);
  }

  /** Kind and name alone, since values may be secret. */
  @Override
  public String toString() {
    return "%s \"%s\"".formatted(kind.name().toLowerCase(Locale.ROOT), name);
  }
}

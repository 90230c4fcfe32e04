package dev.sluice.api.plugin;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** Something that a route or a gateway file calls by name. */
@ConsumerType
public interface Plugin {

  /** The name that users write, in lower case. */
  String name();

  /** One line for help and listings. */
  default String summary() {
    return "";
  }

  /** A command, or a line of a gateway file, that shows it in use. */
  default String example() {
    return "";
  }

  /** Every key it takes. Any other key is an error. */
  default List<Option<?>> options() {
    return List.of();
  }
}

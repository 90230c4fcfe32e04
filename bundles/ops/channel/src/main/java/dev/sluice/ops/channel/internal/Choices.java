package dev.sluice.ops.channel.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Reads a flag's value as a gateway file would. */
final class Choices {
  private Choices() {}

  static <E extends Enum<E>> E of(String flag, String written, Class<E> type) {
    Option<E> option = Option.choice(flag, flag, type);
    return Options.parse(List.of(option), Map.of(flag, written), Path.of("")).get(option);
  }
}

package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Selection;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The first line is a glob, and the rest a path. To include and to exclude are opposites. */
final class GlobTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return Target.texts("*.{pdf,t[a-x]t}\na/b.TXT", "./a/**/[!x]?/\na/b/cé/d");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    String[] halves = (new String(input, UTF_8) + "\n").split("\n", 3);
    Target.refusing(
        () ->
            assertThat(takes(Selection.INCLUDE, halves[0], halves[1]))
                .isNotEqualTo(takes(Selection.EXCLUDE, halves[0], halves[1])),
        ConfigurationException.class);
  }

  private static boolean takes(Option<String> option, String glob, String path) {
    return new Selection(
            Options.parse(
                List.of(Selection.INCLUDE, Selection.EXCLUDE),
                Map.of(option.key(), glob),
                Path.of("")))
        .takes(path);
  }
}

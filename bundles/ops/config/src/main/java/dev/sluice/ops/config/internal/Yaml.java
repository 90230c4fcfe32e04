package dev.sluice.ops.config.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.ScalarNode;

/**
 * YAML as a tree of texts that know their lines. Errors never quote a line, which may be secret.
 */
final class Yaml {
  private Yaml() {}

  static Optional<Node> read(Path file) throws IOException {
    String text = TextFiles.read(file);
    try {
      return new Compose(LoadSettings.builder().build()).composeString(text);
    } catch (MarkedYamlEngineException e) {
      int line = e.getProblemMark().map(Mark::getLine).orElse(0);
      String culprit = text.lines().skip(line).findFirst().orElse("");
      throw new ConfigurationException("%s:%d: %s".formatted(file, line + 1, explain(e, culprit)));
    } catch (YamlEngineException e) {
      throw new ConfigurationException(file + " is not YAML: " + e.getMessage());
    } catch (StackOverflowError e) {
      throw new ConfigurationException(file + " is nested too deeply");
    }
  }

  static int line(Node node) {
    return node.getStartMark().map(Mark::getLine).orElse(0) + 1;
  }

  /** Whether a key was left without a value. */
  static boolean isNothing(Node node) {
    return node instanceof ScalarNode text && text.isPlain() && text.getValue().matches("|~|null");
  }

  private static String explain(MarkedYamlEngineException failure, String line) {
    String problem = failure.getProblem();
    if (line.matches(" *\t.*") || problem.contains("TAB")) {
      return "this line has a tab, which YAML does not allow here; use spaces";
    }
    if (line.contains("\u00a0")) {
      return "this line has a no-break space; use plain spaces";
    }
    if (line.matches(".*[{\\[].*[^\"']\\$\\{.*")) {
      return "inside { } or [ ], put a value that holds ${...} in quotes";
    }
    if (problem.contains("escape")) {
      return "a backslash in double quotes starts an escape; use single quotes";
    }
    String start =
        failure
            .getContextMark()
            .map(mark -> " (%s from line %d)".formatted(failure.getContext(), mark.getLine() + 1))
            .orElse("");
    return "this is not valid YAML: " + problem + start + "; check indentation and quotes";
  }
}

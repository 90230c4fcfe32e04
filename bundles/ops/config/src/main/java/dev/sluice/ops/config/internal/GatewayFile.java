package dev.sluice.ops.config.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Declaration.Kind;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** The declarations of a gateway file, and the lines that they stand on. */
final class GatewayFile {
  private static final List<String> SECTIONS = List.of("version", "services", "routes");
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.-]*");

  private final Path file;
  private final Variables variables;
  private final Map<Declaration, Member> declared = new LinkedHashMap<>();
  private final List<String> errors = new ArrayList<>();

  /** A key of a mapping, and its value. */
  private record Member(String key, int line, Node value) {}

  private GatewayFile(Path file, Map<String, String> environment) {
    this.file = file;
    this.variables = new Variables(environment);
  }

  /** Throws {@link ConfigurationException}, with a line for each mistake in the file's form. */
  static GatewayFile read(Path file, Map<String, String> environment) {
    Node root;
    try {
      if (Files.isDirectory(file)) {
        throw new ConfigurationException(file + " is a folder; name the gateway file");
      }
      root =
          Yaml.read(file)
              .orElseThrow(
                  () ->
                      new ConfigurationException(
                          file + " is empty; \"sluice init\" writes a starter"));
    } catch (IOException e) {
      throw new ConfigurationException(StreamException.describe(e));
    }
    var gateway = new GatewayFile(file, environment);
    gateway.members(root, "the file").forEach(gateway::readSection);
    if (!gateway.errors.isEmpty()) {
      throw new ConfigurationException(String.join("\n", gateway.errors));
    }
    return gateway;
  }

  List<Declaration> declarations() {
    return List.copyOf(declared.keySet());
  }

  /** As in "1 service and 2 routes". */
  String summary() {
    return count(Kind.SERVICE, "service") + " and " + count(Kind.ROUTE, "route");
  }

  /** A line for each problem, which starts with the file and the line. */
  String describe(List<Problem> problems) {
    return problems.stream()
        .map(problem -> place(problem) + variables.conceal(problem.toString()))
        .collect(Collectors.joining("\n"));
  }

  private String count(Kind kind, String noun) {
    long count = declared.keySet().stream().filter(one -> one.kind() == kind).count();
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  private String place(Problem problem) {
    Member whole = declared.get(problem.where());
    if (whole == null) {
      return "";
    }
    String key = problem.key().orElse("") + ".";
    int line =
        members(whole.value(), whole.key()).stream()
            .filter(
                member ->
                    key.regionMatches(true, 0, member.key() + ".", 0, member.key().length() + 1))
            .map(member -> lineOfItem(member, problem.message()))
            .findFirst()
            .orElse(whole.line());
    return file + ":" + line + ": ";
  }

  /** In a list, the line of the item whose name the message starts with or quotes first. */
  private static int lineOfItem(Member member, String message) {
    String named = message.replaceFirst("(?s)^[^\"]*\"([^\"]*)\".*", "$1");
    if (member.value() instanceof SequenceNode list) {
      for (Node item : list.getValue()) {
        if (item instanceof ScalarNode text
            && text.getValue().matches("(?is)" + Pattern.quote(named) + "([:,=].*)?")) {
          return Yaml.line(item);
        }
      }
    }
    return member.line();
  }

  private void readSection(Member section) {
    switch (section.key().toLowerCase(Locale.ROOT)) {
      case "version" -> {
        if (!(section.value() instanceof ScalarNode text && text.getValue().matches("1(\\.0)?"))) {
          error(section.line(), "this Sluice reads version 1 of the gateway file and no other");
        }
      }
      case "services" ->
          members(section.value(), "services").forEach(m -> declare(Kind.SERVICE, m));
      case "routes" -> members(section.value(), "routes").forEach(m -> declare(Kind.ROUTE, m));
      default ->
          error(
              section.line(),
              "unknown key \"%s\"%s"
                  .formatted(
                      section.key(), ConfigurationException.suggest(section.key(), SECTIONS)));
    }
  }

  private void declare(Kind kind, Member member) {
    if (!NAME.matcher(member.key()).matches()) {
      error(
          member.line(), "\"" + member.key() + "\" cannot be a name; use letters, digits, - and _");
    }
    var values = new HashMap<String, Object>();
    for (Member option : members(member.value(), member.key())) {
      String key = option.key().toLowerCase(Locale.ROOT);
      if (Pids.isReserved(key)) {
        error(option.line(), "unknown key \"" + option.key() + "\"");
      } else if (option.value() instanceof MappingNode map) {
        members(map, key)
            .forEach(entry -> values.put(key + "." + entry.key(), text(entry.value(), key)));
      } else if (option.value() instanceof SequenceNode list) {
        values.put(key, list.getValue().stream().map(item -> text(item, key)).toList());
      } else if (kind == Kind.ROUTE && key.matches("steps|to") && !Yaml.isNothing(option.value())) {
        // One item, whatever commas it holds.
        values.put(key, List.of(text(option.value(), key)));
      } else if (Yaml.isNothing(option.value()) && !key.matches("steps|workers")) {
        error(option.line(), option.key() + " has no value");
      } else {
        values.put(key, Yaml.isNothing(option.value()) ? "" : text(option.value(), key));
      }
    }
    String name = kind == Kind.SERVICE ? member.key().toLowerCase(Locale.ROOT) : member.key();
    Path base = requireNonNull(file.toAbsolutePath().getParent());
    declared.put(new Declaration(kind, name, values, base), member);
  }

  private String text(Node node, String key) {
    if (!(node instanceof ScalarNode text)) {
      error(Yaml.line(node), key + " takes plain texts; put one that holds \": \" in quotes");
      return "";
    }
    try {
      return variables.expand(text.getValue());
    } catch (ConfigurationException e) {
      error(Yaml.line(node), key + ": " + e.getMessage());
      return "";
    }
  }

  private List<Member> members(Node node, String owner) {
    if (!(node instanceof MappingNode mapping)) {
      if (!Yaml.isNothing(node)) {
        error(Yaml.line(node), owner + " must hold lines of the form \"key: value\"");
      }
      return List.of();
    }
    var members = new LinkedHashMap<String, Member>();
    for (NodeTuple pair : mapping.getValue()) {
      String key = pair.getKeyNode() instanceof ScalarNode text ? text.getValue() : "";
      var member = new Member(key, Yaml.line(pair.getKeyNode()), pair.getValueNode());
      Member first = members.putIfAbsent(key.toLowerCase(Locale.ROOT), member);
      if (first != null) {
        error(member.line(), "%s is given twice, first on line %d".formatted(key, first.line()));
      }
    }
    return List.copyOf(members.values());
  }

  private void error(int line, String message) {
    errors.add(file + ":" + line + ": " + message);
  }
}

package dev.sluice.ops.lcc.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.openlcb.NodeInfo;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Settings as text, in the form of JMRI's {@code config.*.txt}. What it says of its node is in
 * comments, which JMRI skips.
 *
 * @param about the node's ID, model and version; empty in a file of JMRI's
 */
record Backup(Map<String, String> about, List<Line> lines) {
  static final String NODE = "node";
  static final String MAKER = "manufacturer";
  static final String MODEL = "model";
  static final String HARDWARE = "hardware";
  static final String SOFTWARE = "software";

  private static final String TITLE = "# Sluice LCC backup, format ";
  private static final String VERSION = "1";
  private static final Pattern ESCAPE = Pattern.compile("\\\\x(\\p{XDigit}{4})");
  private static final Pattern UNSAFE = Pattern.compile("^#|[=\\\\\\p{Cc}\\u2028\\u2029\\uFEFF]");

  record Line(String path, String value) {
    @Override
    public String toString() {
      return escape(path) + "=" + escape(value);
    }
  }

  static Backup of(NodeInfo node, List<Line> lines) {
    var about = new LinkedHashMap<String, String>();
    about.put(NODE, node.id().toString());
    about.put(MAKER, node.manufacturer());
    about.put(MODEL, node.model());
    about.put(HARDWARE, node.hardware());
    about.put(SOFTWARE, node.software());
    return new Backup(about, lines);
  }

  static Backup parse(String text, String name) {
    var about = new LinkedHashMap<String, String>();
    var lines = new ArrayList<Line>();
    List<String> all = text.lines().toList();
    boolean ours = text.startsWith(TITLE);
    if (ours && !all.get(0).strip().equals(TITLE + VERSION)) {
      throw new ConfigurationException(name + " is of a later format; upgrade Sluice");
    }
    if (ours && !text.endsWith("\n") && !text.endsWith("\r")) {
      throw new ConfigurationException(
          name + " ends inside a line, as if it were cut off; if it is whole, add a line end");
    }
    for (int i = 0; i < all.size(); i++) {
      String[] halves = all.get(i).split("=", 2);
      if (halves[0].startsWith("#")) {
        if (ours && halves.length == 2) {
          about.putIfAbsent(halves[0].substring(1).strip(), unescape(halves[1]));
        }
      } else if (halves.length == 2) {
        lines.add(new Line(unescape(halves[0]), unescape(halves[1])));
      } else if (!halves[0].isBlank()) {
        throw new ConfigurationException(
            "line %d of %s is not PATH=VALUE; for raw memory, use \"write\""
                .formatted(i + 1, name));
      }
    }
    if (lines.isEmpty()) {
      throw new ConfigurationException(name + " holds no setting");
    }
    return new Backup(about, lines);
  }

  /** How the node of this backup differs from that of another, in some respects. */
  List<String> differences(Backup other, String... keys) {
    return Stream.of(keys)
        .filter(
            key ->
                about.containsKey(key)
                    && !about
                        .get(key)
                        .strip()
                        .equalsIgnoreCase(other.about.getOrDefault(key, "").strip()))
        .map(
            key ->
                "the backup is of %s \"%s\", not \"%s\""
                    .formatted(key, about.get(key), other.about.get(key)))
        .toList();
  }

  String text() {
    Stream<String> comments =
        about.entrySet().stream().map(fact -> "# " + new Line(fact.getKey(), fact.getValue()));
    return Stream.of(Stream.of(TITLE + VERSION), comments, lines.stream().map(Line::toString))
        .flatMap(part -> part)
        .collect(Collectors.joining("\n", "", "\n"));
  }

  static String escape(String text) {
    return UNSAFE
        .matcher(text)
        .replaceAll(unsafe -> "\\\\x%04x".formatted((int) unsafe.group().charAt(0)));
  }

  static String unescape(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            code ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
  }
}

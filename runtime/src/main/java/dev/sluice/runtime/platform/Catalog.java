package dev.sluice.runtime.platform;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.step.Step;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Which bundles each step, scheme, service and command needs. The build writes it, so that a
 * command opens no jar that it will not use.
 *
 * @param systemPackages what the class path offers to bundles, as an {@code Export-Package} header
 */
public record Catalog(String systemPackages, List<Entry> entries) {
  private static final String HEADER = "sluice-catalog 1";

  /** What a bundle can offer. A {@code TYPE} is a service, named by its interface. */
  public enum Kind {
    STEP,
    SCHEME,
    SERVICE,
    COMMAND,
    TYPE;

    /** The kinds that users call by name, and that declare their options. */
    public static final List<Kind> PLUGINS = List.of(STEP, SCHEME, SERVICE);

    /** Where a bundle's manifest names what it offers of this kind. */
    String namespace() {
      return this == TYPE ? "osgi.service" : "sluice." + name().toLowerCase(Locale.ROOT);
    }

    /** The kind of a service that is registered under this interface. */
    static Kind of(String type) {
      return Map.of(
              Step.class.getName(),
              STEP,
              Connector.class.getName(),
              SCHEME,
              ServiceProvider.class.getName(),
              SERVICE)
          .getOrDefault(type, TYPE);
    }
  }

  /** One thing on offer, with all the jars that it needs. */
  public record Entry(Kind kind, String name, List<String> jars, String summary) {}

  public static Catalog installed() {
    Path file = Installation.current().catalog();
    try {
      List<String> lines = Files.readAllLines(file);
      if (!lines.get(0).equals(HEADER)) {
        throw new IOException(file + " belongs to another version of Sluice");
      }
      return new Catalog(lines.get(1), lines.stream().skip(2).map(Catalog::parse).toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public List<Entry> all(Kind kind) {
    return entries.stream().filter(entry -> entry.kind() == kind).toList();
  }

  void write(Path file) throws IOException {
    var lines = new ArrayList<>(List.of(HEADER, systemPackages));
    for (Entry e : entries) {
      lines.add(
          String.join("\t", e.kind().name(), e.name(), String.join(",", e.jars()), e.summary()));
    }
    Files.write(file, lines);
  }

  private static Entry parse(String line) {
    String[] fields = line.split("\t", 4);
    return new Entry(
        Kind.valueOf(fields[0]), fields[1], List.of(fields[2].split(",", -1)), fields[3]);
  }
}

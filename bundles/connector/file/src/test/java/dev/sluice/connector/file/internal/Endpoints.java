package dev.sluice.connector.file.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** A connector in a scratch folder. */
abstract class Endpoints {
  private final Connector connector = new FileConnector();
  @TempDir Path base;

  Source source(String endpoint, Source.Mode mode) throws IOException {
    Endpoint parsed = Endpoint.parse(endpoint, base);
    return connector.source(parsed, Options.parse(connector.options(), parsed.query(), base), mode);
  }

  Source source(String endpoint) throws IOException {
    return source(endpoint, Source.Mode.ONCE);
  }

  Sink sink(String endpoint, Sink.Mode mode) throws IOException {
    return connector.sink(
        Endpoint.parse(endpoint, base), Options.parse(List.of(), Map.of(), base), mode);
  }

  Path create(String name, String text) throws IOException {
    Files.createDirectories(base.resolve(name).getParent());
    return Files.writeString(base.resolve(name), text);
  }

  List<String> files() throws IOException {
    try (Stream<Path> all = Files.walk(base)) {
      return all.filter(Files::isRegularFile)
          .map(file -> base.relativize(file).toString())
          .sorted()
          .toList();
    }
  }

  static ByteStream stream(String name, String text) {
    return ByteStreams.of(Metadata.named(name), text.getBytes(UTF_8));
  }
}

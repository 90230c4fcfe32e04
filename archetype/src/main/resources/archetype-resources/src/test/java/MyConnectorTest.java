package ${package};

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Options;
import dev.sluice.testkit.SinkContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;

/** Inherits the tests that every sink has to pass. */
class MyConnectorTest extends SinkContract {
  @TempDir Path folder;

  @Override
  protected Sink open() throws IOException {
    var connector = new MyConnector();
    Options options = Options.parse(connector.options(), Map.of(), folder);
    return connector.sink(Endpoint.parse("${artifactId}:.", folder), options, Sink.Mode.MANY);
  }

  @Override
  protected Optional<byte[]> committed(String name) throws IOException {
    Path file = folder.resolve(name + ".dat");
    return Files.exists(file) ? Optional.of(Files.readAllBytes(file)) : Optional.empty();
  }
}

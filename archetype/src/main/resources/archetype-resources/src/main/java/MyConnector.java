package ${package};

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** The sink {@code ${artifactId}:FOLDER}, which keeps all streams side by side in one folder. */
@Component(service = Connector.class)
public class MyConnector implements Connector {
  private static final Option<String> SUFFIX =
      Option.text("suffix", "what each file's name ends in").orElse(".dat");

  @Override
  public String name() {
    return "${artifactId}";
  }

  @Override
  public String summary() {
    return "A folder without subfolders";
  }

  @Override
  public String example() {
    return "sluice pipe photos/ '${artifactId}:flat?suffix=.bak'";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(SUFFIX);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    Path folder = Files.createDirectories(endpoint.base().resolve(endpoint.path()));
    return stream -> {
      // A name may come from a stranger, so its slashes must not be followed.
      String name = URLEncoder.encode(stream.metadata().name() + options.get(SUFFIX), UTF_8);
      return Async.blocking(() -> store(stream, folder, name))
          .whenComplete(ByteStreams.cancelOnFailure(stream))
          .thenAccept(file -> {});
    };
  }

  /** Reading a stream that has failed throws, so only a whole one ever gets its name. */
  private static Path store(ByteStream stream, Path folder, String name) throws IOException {
    Path draft = Files.createTempFile(folder, ".", ".part");
    try {
      try (OutputStream out = Files.newOutputStream(draft, WRITE, SYNC)) {
        ByteStreams.asInputStream(stream).transferTo(out);
      }
      return Files.move(draft, folder.resolve(name), ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}

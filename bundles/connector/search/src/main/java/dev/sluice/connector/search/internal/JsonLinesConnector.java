package dev.sluice.connector.search.internal;

import static java.util.Objects.requireNonNull;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.endpoint.ReaderGoneException;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.OutageException;
import dev.sluice.kit.file.Access;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code jsonl:FILE}: a line of JSON for each stream of text. */
@Component
public final class JsonLinesConnector extends DescribedPlugin implements Connector {
  @Reference(policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable TextDecoder decoder;

  @Reference(target = "(" + Codec.FORMAT + "=json)", policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Codec json;

  public JsonLinesConnector() {
    super(
        "jsonl",
        "A file, or - for stdout, with a line of JSON for each text and its embedding",
        "sluice pipe letters/ text split:passages embed jsonl:letters.jsonl",
        Access.MODE);
  }

  @Override
  public boolean isStorage(Endpoint endpoint) {
    Path path = locate(endpoint);
    return !isStandard(endpoint) && (Files.notExists(path) || Files.isRegularFile(path));
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    if (endpoint.path().isEmpty()
        || endpoint.path().endsWith("/")
        || !endpoint.authority().orElse("").isEmpty()
        || Files.isDirectory(locate(endpoint))) {
      throw new ConfigurationException(endpoint + " names no file; write jsonl:FILE");
    }
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    return isStorage(endpoint)
        ? new JsonLinesSink(open(endpoint, options), this::read, this::codec)
        : printing(endpoint);
  }

  @Override
  public Mirror mirror(Endpoint endpoint, Options options, String source) throws IOException {
    return isStorage(endpoint)
        ? new JsonLinesMirror(
            open(endpoint, options), source, new DocumentNames(source, this::read), this::codec)
        : Connector.super.mirror(endpoint, options, source);
  }

  /** Standard output, a FIFO or a device, none of which can take a line back. */
  private Sink printing(Endpoint endpoint) throws IOException {
    OutputStream out =
        isStandard(endpoint)
            ? new FileOutputStream(FileDescriptor.out)
            : Files.newOutputStream(locate(endpoint), StandardOpenOption.APPEND);
    return new DocumentSink() {
      /** As in a route, the first document of a name keeps it, and a later one gets its origin. */
      @Override
      public CompletableFuture<Void> rename(String from, String to) {
        return CompletableFuture.completedFuture(null);
      }

      @Override
      public CompletableFuture<Void> keepOnly(Map<String, Set<Origin.Place>> documents) {
        return CompletableFuture.completedFuture(null);
      }

      @Override
      public CompletableFuture<Void> write(ByteStream stream) {
        return read(stream)
            .thenCompose(text -> Async.run(() -> print(JsonLines.line(text, codec()))));
      }

      private synchronized void print(byte[] line) {
        try {
          out.write(line);
        } catch (IOException e) {
          throw String.valueOf(e.getMessage()).contains("Broken pipe")
              ? new ReaderGoneException("nobody reads " + endpoint, e)
              : OutageException.at("cannot write " + endpoint, e);
        }
      }

      @Override
      public void close() {
        try {
          if (!isStandard(endpoint)) {
            out.close();
          }
        } catch (IOException e) {
          throw OutageException.at("cannot write " + endpoint, e);
        }
      }
    };
  }

  private CompletableFuture<Text> read(ByteStream stream) {
    return Text.read(stream, decoder);
  }

  private Codec codec() {
    return Codec.required(json, "json");
  }

  private static JsonLines open(Endpoint endpoint, Options options) throws IOException {
    Path file = locate(endpoint);
    Files.createDirectories(requireNonNull(file.getParent()));
    Files.write(file, new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    return new JsonLines(file.toRealPath(), options.find(Access.MODE));
  }

  private static boolean isStandard(Endpoint endpoint) {
    return endpoint.path().equals("-") || endpoint.path().equals("/dev/stdout");
  }

  private static Path locate(Endpoint endpoint) {
    return endpoint.base().resolve(endpoint.path()).toAbsolutePath();
  }
}

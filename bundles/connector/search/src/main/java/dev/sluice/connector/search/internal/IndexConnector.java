package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code index:DIR}: a sink that indexes each stream, and with {@code ?q=} a source of hits. */
@Component
public final class IndexConnector extends DescribedPlugin implements Connector {
  private static final Option<String> QUERY =
      Option.text("q", "the words to search for").optional();
  private static final Option<Integer> LIMIT =
      Option.integer("limit", "the most hits", 1, 10_000).orElse("20");
  private static final Option<Boolean> ORIGIN =
      Option.flag("origin", "whether each hit names the folders and archives that it came through")
          .orElse("false");

  @Reference(policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable TextDecoder decoder;

  public IndexConnector() {
    super(
        "index",
        "A folder with an index that \"sluice search\" reads",
        "sluice pipe letters/ text index:idx",
        QUERY,
        LIMIT,
        ORIGIN);
  }

  @Override
  public boolean isStorage(Endpoint endpoint) {
    return true;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    if (endpoint.path().isEmpty() || !endpoint.authority().orElse("").isEmpty()) {
      throw new ConfigurationException(endpoint + " names no folder; write index:DIR");
    }
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    return new IndexSink(new Index(folder(endpoint)), stream -> Text.read(stream, decoder));
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    if (!Files.exists(folder(endpoint).resolve(Index.FILE))) {
      throw new ConfigurationException("there is no index in " + endpoint.path());
    }
    String lines;
    try (var index = new Index(folder(endpoint))) {
      lines =
          index.search(options.get(QUERY), options.get(LIMIT)).stream()
              .map(hit -> line(hit, options.get(ORIGIN)))
              .collect(Collectors.joining());
    }
    return new Source() {
      @Override
      public boolean yieldsMany() {
        return false;
      }

      @Override
      public CompletableFuture<Void> start(Sink downstream) {
        Metadata hits = Metadata.named("hits.txt").withContentType("text/plain; charset=utf-8");
        return downstream
            .write(ByteStreams.of(hits, lines.getBytes(UTF_8)))
            .exceptionally(known -> null);
      }

      @Override
      public void close() {}
    };
  }

  private static String line(Index.Hit hit, boolean byOrigin) {
    String place =
        (byOrigin ? hit.origin() : hit.document())
            + (hit.place().page() > 0 ? ", page " + hit.place().page() : "")
            + (hit.place().passage() > 0 ? ", passage " + hit.place().passage() : "");
    return (place + ": " + hit.excerpt()).replaceAll("[\\p{Cc} ]+", " ").strip() + "\n";
  }

  private static Path folder(Endpoint endpoint) {
    return endpoint.base().resolve(endpoint.path()).toAbsolutePath();
  }
}

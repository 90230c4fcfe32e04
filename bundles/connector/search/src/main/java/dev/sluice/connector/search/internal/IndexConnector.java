package dev.sluice.connector.search.internal;

import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.kit.file.Access;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code index:DIR}: a sink that indexes each stream, and with a query a source of hits. */
@Component
public final class IndexConnector extends DescribedPlugin implements Connector {
  @Reference(policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable TextDecoder decoder;

  @Reference(target = "(" + Codec.FORMAT + "=json)", policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Codec json;

  @Reference(target = Search.EMBED, cardinality = OPTIONAL, policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Step embed;

  public IndexConnector() {
    super(
        "index",
        "A folder with an index that \"sluice search\" reads",
        "sluice pipe letters/ text index:idx",
        Search.optionsWith(Access.MODE));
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
    return new IndexSink(open(endpoint, options), stream -> Text.read(stream, decoder));
  }

  @Override
  public Mirror mirror(Endpoint endpoint, Options options, String source) throws IOException {
    Index index = open(endpoint, options);
    index.defer();
    return new IndexMirror(
        index, source, new DocumentNames(source, stream -> Text.read(stream, decoder)));
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) {
    if (!Files.exists(folder(endpoint).resolve(Index.FILE))) {
      throw new ConfigurationException("there is no index in " + endpoint.path());
    }
    try (Database database = Index.open(folder(endpoint))) {
      // One view of the index, whatever a job does to it meanwhile.
      database.execute("BEGIN");
      return new Search(options, embed, () -> Codec.required(json, "json"))
          .run(new IndexReader(database));
    }
  }

  private static Index open(Endpoint endpoint, Options options) throws IOException {
    if (Files.isRegularFile(folder(endpoint))) {
      throw new ConfigurationException(endpoint.path() + " is a file, and an index is a folder");
    }
    return new Index(folder(endpoint), options.find(Access.MODE));
  }

  private static Path folder(Endpoint endpoint) {
    return endpoint.base().resolve(endpoint.path()).toAbsolutePath();
  }
}

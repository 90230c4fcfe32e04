package dev.sluice.step.embed.internal;

import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import ai.onnxruntime.OrtException;
import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Embedding;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.kit.stream.LateStream;
import dev.sluice.kit.stream.WholeText;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** {@code embed}: the same text, with its meaning as a vector, as PipeStream's SemanticLayer. */
@Component(service = Step.class, property = "sluice.embeds=text")
public final class EmbedStep extends DescribedPlugin implements Step {
  private static final long SEMANTIC_LAYER = 1;
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  private static final Option<URI> URL =
      Option.of(
              "url",
              "an OpenAI-style /v1/embeddings; its key is in SLUICE_EMBED_KEY",
              Server::locate)
          .optional();
  private static final Option<String> MODEL =
      Option.text("model", "the model to ask that server for").optional();
  private static final Option<Integer> BATCH =
      Option.integer("batch", "the most texts in one request; 32 unless given", 1, 1024).optional();
  private static final Option<Path> CA =
      Option.path("ca", "the only certificates to trust").optional();
  private static final Option<Boolean> NO_CACHE =
      Option.flag(
          "no-cache",
          "neither look for the built-in model's vectors in the home nor keep them there");

  private final LocalModel local;
  private final HttpTransport http;

  @Reference(target = "(" + Codec.FORMAT + "=json)", policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Codec json;

  @Reference(policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable TextDecoder decoder;

  @Activate
  public EmbedStep(
      @Reference(policyOption = GREEDY) HttpTransport http,
      @Reference(policyOption = GREEDY) Home home) {
    super(
        "embed",
        "Adds a text's meaning as a vector, from the built-in English model or a server",
        "sluice pipe book.pdf text split:passages embed jsonl:book.jsonl",
        URL,
        MODEL,
        BATCH,
        CA,
        NO_CACHE);
    this.http = http;
    local = new LocalModel(home.data());
  }

  @Deactivate
  void close() throws OrtException {
    local.close();
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(URL);
  }

  /** A caller must not choose whom a worker calls with its key. */
  @Override
  public boolean isRemoteSafe(Options options) {
    return options.find(URL).isEmpty();
  }

  /** While the model works on some texts, the next ones are being read. */
  @Override
  public int gathers(Options options) {
    return options.find(URL).isPresent() ? batch(options) : 2 * LocalModel.THREADS;
  }

  @Override
  public Transform configure(Options options) {
    Optional<URI> url = options.find(URL);
    if (url.isEmpty()
        && Stream.of(MODEL, BATCH, CA).anyMatch(key -> options.find(key).isPresent())) {
      throw new ConfigurationException("model, batch and ca are for a server; write embed:URL");
    }
    Model model =
        url.isEmpty()
            ? text -> local.embed(text, !options.get(NO_CACHE))
            : new Batches(batch(options), server(url.get(), options)::embed);
    return input -> embedded(input, model, url);
  }

  private Server server(URI url, Options options) {
    options.requireReadable(List.of(CA));
    List<Path> authorities = options.find(CA).stream().toList();
    try {
      return new Server(
          url,
          options.find(MODEL),
          Server.keyFor(url, System.getenv()),
          http.client(new ClientSettings(authorities, authorities.isEmpty(), TIMEOUT)),
          () -> Codec.required(json, "json"));
    } catch (IOException e) {
      throw new ConfigurationException(StreamException.describe(e));
    }
  }

  private ByteStream embedded(ByteStream input, Model model, Optional<URI> url) {
    var cancelled = new CompletableFuture<Throwable>();
    var watched =
        new ForwardingStream(input) {
          @Override
          public void cancel(Throwable reason) {
            cancelled.complete(reason);
            inner.cancel(reason);
          }
        };
    Function<WholeText, CompletableFuture<ByteStream>> embed =
        text -> {
          CompletableFuture<Embedding> embedding = model.embed(text.words());
          cancelled.thenAccept(embedding::completeExceptionally);
          return embedding.thenApply(
              made -> ByteStreams.of(made.addTo(describe(text.metadata(), url)), text.bytes()));
        };
    return new LateStream(
        watched,
        describe(input.metadata(), url),
        () -> WholeText.read(input, decoder, "embed").thenCompose(embed));
  }

  private static Metadata describe(Metadata text, Optional<URI> url) {
    Metadata semantic = Attribute.LAYER.set(text, SEMANTIC_LAYER);
    return url.map(server -> Attribute.MODEL_URL.set(semantic, server.toString()))
        .orElseGet(() -> Attribute.MODEL_URL.clear(semantic));
  }

  private static int batch(Options options) {
    return options.find(BATCH).orElse(32);
  }
}

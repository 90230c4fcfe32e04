package dev.sluice.step.embed.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.kit.Embedding;
import dev.sluice.kit.Refusals;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * An OpenAI-style {@code /v1/embeddings}.
 *
 * @param model what to ask for, unless the server has only one
 */
record Server(
    URI uri,
    Optional<String> model,
    Optional<String> key,
    HttpHandler client,
    Supplier<Codec> json) {
  private static final int MAX_REPLY_BYTES = 64 << 20;
  private static final int MAX_SIZE = 4096;
  private static final int MAX_REASON = 300;

  /** A server's root, or its {@code /v1}, stands for the usual path. */
  static URI locate(String text) {
    URI uri = URI.create(text.replaceFirst("^([^/?]*//[^/?]*)(/v1)?/?$", "$1/v1/embeddings"));
    if (!String.valueOf(uri.getScheme()).matches("(?i)https?")
        || uri.getHost() == null
        || uri.getRawUserInfo() != null) {
      throw new IllegalArgumentException("give an http or https URL without a password");
    }
    return uri;
  }

  /** OpenAI's own variable is not for any server that an index may name. */
  static Optional<String> keyFor(URI uri, Map<String, String> environment) {
    boolean loopback = HostPort.parse(uri.getHost() + ":1").isLoopback();
    String key = environment.getOrDefault("SLUICE_EMBED_KEY", "").strip();
    if (key.isEmpty() && (loopback || uri.getHost().equalsIgnoreCase("api.openai.com"))) {
      key = environment.getOrDefault("OPENAI_API_KEY", "").strip();
    }
    if (!key.isEmpty() && !loopback && uri.getScheme().equalsIgnoreCase("http")) {
      throw new ConfigurationException("the key would cross the network in the clear; use https");
    }
    return Optional.of(key).filter(text -> !text.isEmpty());
  }

  CompletableFuture<List<Embedding>> embed(List<String> texts) {
    Fields body =
        new Fields()
            .put("model", model.filter(name -> !name.equals(label())).orElse(null))
            // Servers refuse a text that is empty.
            .put("input", texts.stream().map(text -> text.isBlank() ? "-" : text).toList());
    HttpRequest request =
        HttpRequest.of("POST", uri)
            .withBody("application/json", json.get().encode("request", body));
    return client
        .handle(
            key.map(value -> request.withHeader("authorization", "Bearer " + value))
                .orElse(request))
        .thenCompose(
            response ->
                response.bytes(MAX_REPLY_BYTES).thenApply(reply -> Map.entry(response, reply)))
        .exceptionallyCompose(failure -> failedFuture(OutageException.at(label(), failure)))
        .thenApply(answer -> read(answer.getKey(), answer.getValue(), texts.size()));
  }

  /** No fault of the server's is excused as if it were that of a text. */
  List<Embedding> read(HttpResponse response, byte[] reply, int count) {
    if (!response.isSuccess()) {
      throw refusal(response, reply);
    }
    try {
      Fields fields = json.get().decode("reply", ByteBuffer.wrap(reply));
      String name =
          model
              .or(() -> fields.find("model", String.class))
              .filter(given -> !given.isBlank())
              .orElse(label());
      var byIndex = new TreeMap<Long, Embedding>();
      List<Fields> data = fields.list("data", Fields.class);
      for (Fields item : data) {
        byIndex.put(item.get("index", Long.class), new Embedding(name, vector(item)));
      }
      if (data.size() != count || byIndex.subMap(0L, (long) count).size() != count) {
        throw new CodecException("it does not have one embedding for each text");
      }
      return List.copyOf(byIndex.values());
    } catch (CodecException e) {
      throw OutageException.at(label() + " gave a reply that cannot be used", e);
    }
  }

  private static float[] vector(Fields item) {
    List<Number> numbers = item.list("embedding", Number.class);
    if (numbers.isEmpty()
        || numbers.size() > MAX_SIZE
        || !numbers.stream().allMatch(number -> Float.isFinite(number.floatValue()))) {
      throw new CodecException("an embedding must have 1 to " + MAX_SIZE + " numbers");
    }
    return Embedding.floats(numbers);
  }

  private RuntimeException refusal(HttpResponse response, byte[] reply) {
    String said = new String(reply, UTF_8).replaceAll("[\\p{Cc} ]+", " ").strip();
    said = key.isPresent() ? said.replace(key.get(), "***") : said;
    String message =
        label()
            + " answered "
            + response.status()
            + (said.isEmpty() ? "" : ": " + said.substring(0, Math.min(said.length(), MAX_REASON)))
            + (response.status() == 401 ? "; put the key into SLUICE_EMBED_KEY" : "");
    var failure = new StreamException(message);
    StreamException kind = Refusals.of(response.status(), response.header("retry-after"), failure);
    return kind.equals(failure) ? new OutageException(message, null) : kind;
  }

  /** Without the query, which may hold a secret. It also names a model that has no other name. */
  private String label() {
    return uri.getScheme() + "://" + uri.getRawAuthority() + uri.getRawPath();
  }
}

package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Embedding;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One search of any index, as the options of its endpoint ask for.
 *
 * @param embed the step of that name, if it is installed
 */
record Search(Options options, @Nullable Step embed, Supplier<Codec> json) {
  /** The filter for the step {@code embed}. */
  static final String EMBED = "(sluice.embeds=text)";

  private static final Option<String> QUERY =
      Option.text("q", "the words to search for").optional();
  private static final Option<String> ASK =
      Option.text("ask", "a question, to rank by any of its words and by its meaning").optional();
  private static final Option<String> SERVER =
      Option.text("embed", "the URL of the index's model, if that has moved").optional();
  private static final Option<Integer> LIMIT =
      Option.integer("limit", "the most hits", 1, 10_000).orElse("20");
  private static final Option<Boolean> ORIGIN =
      Option.flag("origin", "whether each hit names the folders and archives that it came through");
  private static final Option<Boolean> JSON =
      Option.flag("json", "whether each hit is a line of JSON");

  /** These, and the options of a search. */
  static List<Option<?>> optionsWith(Option<?>... own) {
    return Stream.concat(Stream.of(own), Stream.of(QUERY, ASK, SERVER, LIMIT, ORIGIN, JSON))
        .toList();
  }

  /** A source whose one stream has a line for each hit. Blocks. */
  Source run(Searchable index) {
    Optional<Question> question = options.find(ASK).map(Question::new);
    if (question.isPresent()
        && (question.get().text().isBlank() || options.find(QUERY).isPresent())) {
      throw new ConfigurationException("give either words that must all be there, or a question");
    }
    int limit = options.get(LIMIT);
    List<Searchable.Found> hits =
        question.isPresent()
            ? question.get().ask(index, model -> vector(question.get().text(), model), limit)
            : index.allWords(options.get(QUERY), limit);
    List<Phrase> phrases =
        Phrase.parse(
            question
                .map(asked -> String.join(" ", asked.terms()))
                .orElseGet(() -> options.get(QUERY)));
    var lines = new ByteArrayOutputStream();
    for (Searchable.Found hit : hits) {
      index
          .text(hit.id())
          .ifPresent(
              text -> {
                lines.writeBytes(
                    options.get(JSON)
                        ? json.get().encode("hit", text.toFields().put("score", hit.score()))
                        : line(text, phrases).getBytes(UTF_8));
                lines.write('\n');
              });
    }
    Metadata metadata =
        options.get(JSON)
            ? Metadata.named("hits.jsonl").withContentType("application/x-ndjson")
            : Metadata.named("hits.txt").withContentType("text/plain; charset=utf-8");
    return new Hits(ByteStreams.of(metadata, lines.toByteArray()));
  }

  private String line(Text hit, List<Phrase> phrases) {
    String place =
        (options.get(ORIGIN) ? hit.origin() : hit.document())
            + (hit.place().page() > 0 ? ", page " + hit.place().page() : "")
            + (hit.place().passage() > 0 ? ", passage " + hit.place().passage() : "");
    return (place + ": " + Excerpt.of(hit.words(), phrases)).replaceAll("[\\p{Cc} ]+", " ").strip();
  }

  private CompletableFuture<float[]> vector(String question, Model model) {
    if (embed == null) {
      throw new ConfigurationException(
          "the index has vectors, and the bundle sluice-step-embed is not installed");
    }
    String url = options.find(SERVER).orElse(model.url());
    Map<String, String> keys = url.isEmpty() ? Map.of() : Map.of("url", url, "model", model.name());
    var step = (Transform) embed.configure(Options.parse(embed.options(), keys, options.base()));
    return step.apply(ByteStreams.of(Metadata.named("question"), question.getBytes(UTF_8)))
        .settledMetadata()
        .thenApply(
            settled -> {
              Embedding made = Embedding.of(settled).orElseThrow();
              var used = new Model(made.model(), made.vector().length, url);
              if (!used.isLike(model)) {
                throw new ConfigurationException(
                    "the index has vectors of %s, not of %s; give its server with --embed URL"
                        .formatted(model, used));
              }
              return made.vector();
            });
  }

  private record Hits(ByteStream lines) implements Source {
    @Override
    public boolean yieldsMany() {
      return false;
    }

    @Override
    public CompletableFuture<Void> start(Sink downstream) {
      return downstream.write(lines).exceptionally(known -> null);
    }

    @Override
    public void close() {}
  }
}

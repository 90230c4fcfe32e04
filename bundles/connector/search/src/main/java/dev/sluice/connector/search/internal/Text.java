package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Embedding;
import dev.sluice.kit.stream.WholeText;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A stream as an index takes it. Source, document and place are its identity. */
record Text(Metadata about, String words) {
  /** Reads streams as texts. */
  interface Reader {
    CompletableFuture<Text> read(ByteStream stream);
  }

  /** Reads text in any encoding, and fails for what is not text. */
  static CompletableFuture<Text> read(ByteStream stream, @Nullable TextDecoder decoder) {
    return WholeText.read(stream, decoder, "this sink")
        .thenApply(whole -> new Text(whole.metadata(), whole.words()));
  }

  /** One that was kept. The title may be empty. */
  static Text of(String document, Origin.Place place, String origin, String title, String words) {
    Metadata about = Attribute.ORIGIN.set(Metadata.named(document), origin);
    about = Attribute.PASSAGE.set(Attribute.PAGE.set(about, place.page()), place.passage());
    return new Text(title.isEmpty() ? about : Attribute.TITLE.set(about, title), words);
  }

  /** The folder or prefix that it came from, or nothing if it came another way. */
  String source() {
    return Attribute.SOURCE.of(about).orElse("");
  }

  String document() {
    return Origin.document(about);
  }

  Origin.Place place() {
    return Origin.place(about);
  }

  String origin() {
    return Origin.path(about);
  }

  String title() {
    return Attribute.TITLE.of(about).orElse("");
  }

  /** The members that {@code jsonl:} and a search's JSON share. */
  Fields toFields() {
    Origin.Place place = place();
    return new Fields()
        .put("text", words)
        .put("document", document())
        .put("origin", origin())
        .put("title", title().isEmpty() ? null : title())
        .put("page", place.page() == 0 ? null : place.page())
        .put("passage", place.passage() == 0 ? null : place.passage());
  }

  /** The embedding for JSON, with no more digits than it came with. */
  @Nullable List<Double> numbers() {
    return Embedding.of(about).isEmpty()
        ? null
        : Stream.of(Attribute.EMBEDDING.of(about).orElseThrow().strip().split("\\s+", -1))
            .map(Double::valueOf)
            .toList();
  }
}

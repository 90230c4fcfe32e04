package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Embedding;
import java.net.URLEncoder;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Asks a cluster what an index has. Calls block.
 *
 * @param index its path, such as {@code /docs}
 */
record ClusterReader(Cluster cluster, String index) implements Searchable {
  private static final int NAMES_IN_A_QUERY = 50;
  private static final int VECTORS_IN_A_REPLY = 200;
  private static final List<String> IDENTITY = List.of("source", "document", "page", "passage");

  /** What tells an entry from all others, and decides its id. The source may be empty. */
  record Entry(String source, String document, Origin.Place place) {
    String id() {
      String identity = place.page() + " " + place.passage() + " " + document;
      return Bulk.id(source.isEmpty() ? identity : source + "\0" + identity);
    }
  }

  /** The entries of these documents from any source, with all that was written until now. */
  Set<Entry> entries(Collection<String> documents) {
    var found = new HashSet<Entry>();
    List<String> all = List.copyOf(documents);
    if (!all.isEmpty() && cluster.refresh(index)) {
      for (int i = 0; i < all.size(); i += NAMES_IN_A_QUERY) {
        List<String> names = all.subList(i, Math.min(all.size(), i + NAMES_IN_A_QUERY));
        cluster.scroll(
            index,
            query(names),
            IDENTITY,
            hit -> entry(hit).filter(one -> names.contains(one.document)).ifPresent(found::add));
      }
    }
    return found;
  }

  Optional<Fields> members(String id) {
    String path = index + "/_doc/" + URLEncoder.encode(id, UTF_8).replace("+", "%20");
    return cluster.find("GET", path, null).map(reply -> reply.get("_source", Fields.class));
  }

  /** Nothing if there is no such index. */
  Optional<Fields> mapping() {
    return cluster
        .find("GET", index + "/_mapping", null)
        .flatMap(
            reply ->
                reply.asMap().keySet().stream()
                    .findFirst()
                    .map(name -> reply.get(name, Fields.class)))
        .map(own -> own.get("mappings", Fields.class));
  }

  @Override
  public Optional<Model> model() {
    return mapping()
        .flatMap(mapping -> mapping.find("_meta", Fields.class))
        .flatMap(meta -> meta.find("sluice", Fields.class))
        .map(
            own ->
                new Model(
                    own.get("model", String.class),
                    own.get("size", Long.class).intValue(),
                    own.get("url", String.class)));
  }

  @Override
  public List<Found> allWords(String query, int limit) {
    Fields all =
        new Fields()
            .put("query", query)
            .put("fields", List.of("text"))
            .put("default_operator", "and")
            .put("flags", "PHRASE|PREFIX|WHITESPACE");
    return search(Cluster.nested("simple_query_string", all), limit);
  }

  @Override
  public List<Found> anyWord(Question question, int limit) {
    return search(Cluster.nested("match/text", question.text()), limit);
  }

  @Override
  public List<Found> nearest(float[] vector, int limit) {
    List<Double> numbers =
        IntStream.range(0, vector.length).mapToObj(i -> (double) vector[i]).toList();
    return search(
        Cluster.nested("knn/embedding", new Fields().put("vector", numbers).put("k", limit)),
        limit);
  }

  @Override
  public Map<String, float[]> vectors(List<String> ids) {
    var found = new HashMap<String, float[]>();
    for (int i = 0; i < ids.size(); i += VECTORS_IN_A_REPLY) {
      Fields some =
          new Fields().put("ids", ids.subList(i, Math.min(ids.size(), i + VECTORS_IN_A_REPLY)));
      for (Fields entry :
          cluster
              .get("POST", index + "/_mget?_source=embedding", some)
              .list("docs", Fields.class)) {
        List<Number> numbers =
            entry
                .find("_source", Fields.class)
                .orElseGet(Fields::new)
                .list("embedding", Number.class);
        if (!numbers.isEmpty()) {
          found.put(entry.get("_id", String.class), Embedding.floats(numbers));
        }
      }
    }
    return found;
  }

  @Override
  public Optional<Text> text(String id) {
    return members(id)
        .map(
            kept -> {
              String document = kept.get("document", String.class);
              return Text.of(
                  document,
                  new Origin.Place(kept.get("page", Long.class), kept.get("passage", Long.class)),
                  kept.find("origin", String.class).orElse(document),
                  kept.find("title", String.class).orElse(""),
                  kept.get("text", String.class));
            });
  }

  private List<Found> search(Fields query, int limit) {
    Fields search = new Fields().put("size", limit).put("_source", IDENTITY).put("query", query);
    return Cluster.hits(cluster.get("POST", index + "/_search", search)).stream()
        .flatMap(
            hit ->
                entry(hit).stream()
                    .map(
                        one ->
                            new Found(
                                hit.get("_id", String.class),
                                one.place.page() + " " + one.source + " " + one.document,
                                hit.get("_score", Number.class).doubleValue())))
        .toList();
  }

  /** A phrase finds a name under any mapping and at any length, but also finds longer names. */
  private static Fields query(List<String> names) {
    return Cluster.nested(
        "bool/should",
        names.stream()
            .map(each -> new Fields().put("query", each).put("zero_terms_query", "all"))
            .map(phrase -> Cluster.nested("match_phrase/document", phrase))
            .toList());
  }

  /** Nothing for what another program has put into the index. */
  private static Optional<Entry> entry(Fields hit) {
    Map<String, Object> members = hit.get("_source", Fields.class).asMap();
    return members.get("document") instanceof String document
            && members.get("page") instanceof Long page
            && members.get("passage") instanceof Long passage
        ? Optional.of(
            new Entry(
                members.get("source") instanceof String source ? source : "",
                document,
                new Origin.Place(page, passage)))
        : Optional.empty();
  }
}

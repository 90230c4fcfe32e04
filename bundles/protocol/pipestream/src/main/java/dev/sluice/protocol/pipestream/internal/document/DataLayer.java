package dev.sluice.protocol.pipestream.internal.document;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The four data layers (7.2), in the order of their numbers, and what an item holds in each besides
 * its bytes. On a stream these are attributes, so each has a form as text. An attribute that does
 * not have that form travels as metadata alone.
 */
enum DataLayer {
  /** Raw bytes, and nothing more. */
  BLOB_BAG("blob-bag") {
    @Override
    void write(Map<String, String> attributes, Fields item) {}

    @Override
    void read(Fields item, Map<String, String> attributes) {}
  },

  /** A segment of text with its embedding, labelled spans and classes. */
  SEMANTIC_LAYER("semantic-layer") {
    @Override
    void write(Map<String, String> attributes, Fields item) {
      item.put(EMBEDDING, parse(attributes.get(EMBEDDING), "\\s+", DataLayer::component))
          .put(ANNOTATIONS, parse(attributes.get(ANNOTATIONS), "\n", DataLayer::span))
          .put(
              CLASSES, parse(attributes.get(CLASSES), "\n", label -> Optional.of(unescape(label))));
    }

    @Override
    void read(Fields item, Map<String, String> attributes) {
      join(
          attributes,
          EMBEDDING,
          " ",
          item.list(EMBEDDING, Number.class),
          number -> Float.toString(number.floatValue()));
      join(
          attributes, ANNOTATIONS, "\n", item.list(ANNOTATIONS, Fields.class), DataLayer::showSpan);
      join(attributes, CLASSES, "\n", item.list(CLASSES, String.class), DataLayer::escape);
    }
  },

  /** Named values and tables that were extracted from a document. */
  PARSED_DATA("parsed-data") {
    @Override
    void write(Map<String, String> attributes, Fields item) {
      var named = new HashMap<String, String>();
      attributes.forEach(
          (key, value) -> {
            if (key.startsWith(FIELD)) {
              named.put(key.substring(FIELD.length()), value);
            }
          });
      var tables = new ArrayList<Fields>();
      while (attributes.containsKey(TABLE + (tables.size() + 1))) {
        tables.add(
            new Fields()
                .put(
                    "rows",
                    parse(attributes.get(TABLE + (tables.size() + 1)), "\n", DataLayer::row)));
      }
      item.put("fields", named.isEmpty() ? null : Fields.of(named))
          .put("tables", tables.isEmpty() ? null : tables);
    }

    @Override
    void read(Fields item, Map<String, String> attributes) {
      item.find("fields", Fields.class)
          .ifPresent(
              named -> named.asTexts().forEach((key, value) -> attributes.put(FIELD + key, value)));
      int number = 0;
      for (Fields table : item.list("tables", Fields.class)) {
        attributes.put(
            TABLE + ++number,
            table.list("rows", Fields.class).stream()
                .map(DataLayer::showRow)
                .collect(Collectors.joining("\n")));
      }
    }
  },

  /** Bytes of a type that an application defines. */
  CUSTOM_ENTITY("custom-entity") {
    @Override
    void write(Map<String, String> attributes, Fields item) {
      item.put(TYPE_URL, attributes.get(TYPE_URL));
    }

    @Override
    void read(Fields item, Map<String, String> attributes) {
      item.find(TYPE_URL, String.class).ifPresent(type -> attributes.put(TYPE_URL, type));
    }
  };

  static final List<DataLayer> BY_NUMBER = List.of(values());

  private static final String EMBEDDING = "embedding";
  private static final String ANNOTATIONS = "annotations";
  private static final String CLASSES = "classifications";
  private static final String FIELD = "field.";
  private static final String TABLE = "table.";
  private static final String TYPE_URL = "type-url";
  private static final Pattern DECIMAL = Pattern.compile("[-+]?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");
  private static final Pattern SPAN = Pattern.compile("(?s)(\\d{1,18}) (\\d{1,18}) (.*)");

  /** Under which a PipeDoc lists the items of this layer. */
  final String key;

  DataLayer(String key) {
    this.key = key;
  }

  /** Adds to an item what a stream's attributes say in this layer's terms. */
  abstract void write(Map<String, String> attributes, Fields item);

  /** The reverse. Throws {@link CodecException} if the item breaks the schema. */
  abstract void read(Fields item, Map<String, String> attributes);

  /** Null unless every element has the right form. */
  private static <T> @Nullable List<T> parse(
      @Nullable String text, String separator, Function<String, Optional<T>> element) {
    if (text == null || text.isEmpty()) {
      return null;
    }
    List<Optional<T>> all = Stream.of(text.split(separator, 0)).map(element).toList();
    return all.contains(Optional.<T>empty())
        ? null
        : all.stream().flatMap(Optional::stream).toList();
  }

  private static <T> void join(
      Map<String, String> attributes,
      String key,
      String separator,
      List<T> elements,
      Function<T, String> show) {
    if (!elements.isEmpty()) {
      attributes.put(key, elements.stream().map(show).collect(Collectors.joining(separator)));
    }
  }

  private static Optional<Double> component(String text) {
    return Optional.of(text)
        .filter(DECIMAL.asMatchPredicate())
        .map(decimal -> (double) Float.parseFloat(decimal));
  }

  private static Optional<Fields> span(String line) {
    Matcher span = SPAN.matcher(line);
    if (!span.matches() || Long.parseLong(span.group(1)) > Long.parseLong(span.group(2))) {
      return Optional.empty();
    }
    return Optional.of(
        new Fields()
            .put("start", Long.valueOf(span.group(1)))
            .put("end", Long.valueOf(span.group(2)))
            .put("label", unescape(span.group(3))));
  }

  private static String showSpan(Fields span) {
    long start = span.get("start", Long.class);
    long end = span.get("end", Long.class);
    if (start < 0 || end < start) {
      throw new CodecException("an annotation ends before it starts");
    }
    return start + " " + end + " " + escape(span.get("label", String.class));
  }

  private static Optional<Fields> row(String line) {
    return Optional.of(
        new Fields()
            .put("cells", Stream.of(line.split("\t", -1)).map(DataLayer::unescape).toList()));
  }

  private static String showRow(Fields row) {
    return row.list("cells", String.class).stream()
        .map(DataLayer::escape)
        .collect(Collectors.joining("\t"));
  }

  private static String escape(String text) {
    return text.replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n");
  }

  private static String unescape(String text) {
    return Stream.of(text.split("\\\\\\\\", -1))
        .map(run -> run.replace("\\t", "\t").replace("\\n", "\n"))
        .collect(Collectors.joining("\\"));
  }
}

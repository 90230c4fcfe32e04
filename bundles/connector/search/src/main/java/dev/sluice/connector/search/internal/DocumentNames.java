package dev.sluice.connector.search.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Attribute;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Names the results of the files that a mirror is being given. A document is called by its origin,
 * so its name does not depend on what else the source holds.
 */
final class DocumentNames {
  private final String source;
  private final Text.Reader reader;
  private final Map<String, Map<String, Set<Origin.Place>>> given = new ConcurrentHashMap<>();

  DocumentNames(String source, Text.Reader reader) {
    this.source = source;
    this.reader = reader;
  }

  /** Reads a result of a file. Blocks. */
  Text read(String file, ByteStream result) {
    Text text = Async.await(reader.read(result));
    Map<String, Set<Origin.Place>> taken = given.computeIfAbsent(file, first -> new HashMap<>());
    String own = text.document().substring(text.document().lastIndexOf('/') + 1);
    String wanted = text.origin().contains(own) ? text.origin() : text.origin() + "/" + own;
    String name = wanted;
    // An archive may hold one name twice.
    for (int number = 2;
        !taken.computeIfAbsent(name, first -> new HashSet<>()).add(text.place());
        number++) {
      name = wanted + "/" + number;
    }
    return new Text(
        Attribute.SOURCE.set(Attribute.DOCUMENT.set(text.about(), name), source), text.words());
  }

  /** Forgets a file, and returns the places of each document that it gave. */
  Map<String, Set<Origin.Place>> end(String file) {
    return Objects.requireNonNullElse(given.remove(file), Map.of());
  }
}

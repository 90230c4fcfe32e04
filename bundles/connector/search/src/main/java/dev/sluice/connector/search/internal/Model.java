package dev.sluice.connector.search.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Embedding;

/**
 * What made the vectors of an index.
 *
 * @param url that of its server, or nothing for the model that ships with Sluice
 */
record Model(String name, int size, String url) {
  static Model of(Text text, Embedding embedding) {
    return new Model(
        embedding.model(),
        embedding.vector().length,
        Attribute.MODEL_URL.of(text.about()).orElse(""));
  }

  boolean isLike(Model other) {
    return name.equals(other.name) && size == other.size;
  }

  /** Stops the job, since no other text of it would fare better. */
  ConfigurationException refusal(String index, Model other) {
    return new ConfigurationException(
        "%s holds vectors of %s, which cannot be mixed with those of %s; use that model, or a new index"
            .formatted(index, this, other));
  }

  @Override
  public String toString() {
    return "the model " + name + " (" + size + " numbers)";
  }
}

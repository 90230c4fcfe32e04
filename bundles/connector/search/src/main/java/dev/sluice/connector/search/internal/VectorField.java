package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Sees that a cluster's index has a k-NN field for the one model that its mapping names. */
final class VectorField {
  private static final int VERSION = 1;

  private final ClusterReader index;
  private @Nullable Model known;

  VectorField(ClusterReader index) {
    this.index = index;
  }

  /** Blocks for the first vector. Throws for one of another model. */
  synchronized void admit(Model model) {
    if (known == null) {
      known = index.model().orElseGet(() -> install(model));
    }
    if (!known.isLike(model)) {
      throw known.refusal(index.cluster().name(), model);
    }
  }

  private Model install(Model model) {
    Fields field =
        new Fields()
            .put("type", "knn_vector")
            .put("dimension", model.size())
            .put(
                "method",
                Fields.of(Map.of("name", "hnsw", "engine", "lucene", "space_type", "cosinesimil")));
    Optional<Fields> earlier = index.mapping();
    Fields meta =
        earlier.flatMap(found -> found.find("_meta", Fields.class)).orElseGet(Fields::new);
    meta.put(
        "sluice",
        Fields.of(Map.of("model", model.name(), "url", model.url()))
            .put("size", model.size())
            .put("version", VERSION));
    Fields mapping = Cluster.nested("properties/embedding", field).put("_meta", meta);
    try {
      if (earlier.isPresent()) {
        index.cluster().get("PUT", index.index() + "/_mapping", mapping);
      } else {
        index
            .cluster()
            .get(
                "PUT",
                index.index(),
                Cluster.nested("settings/index/knn", true).put("mappings", mapping));
      }
      return model;
    } catch (OutageException e) {
      throw e;
    } catch (StreamException e) {
      // Another job may just have done the same.
      return index
          .model()
          .orElseThrow(
              () ->
                  new ConfigurationException(
                      e.getMessage()
                          + "; vectors need OpenSearch's k-NN plug-in, and a new index or one with index.knn"));
    }
  }
}

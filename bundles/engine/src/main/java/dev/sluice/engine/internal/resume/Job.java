package dev.sluice.engine.internal.resume;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.route.PipelineSpec;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * What makes a job the same one again.
 *
 * @param source where it reads, which for a route is one stream's location
 * @param sink where it writes
 * @param outputFolder the sink's folder, if it is on a disk
 */
public record Job(String source, String sink, PipelineSpec spec, Optional<Path> outputFolder) {
  /** Names the journal. */
  String key() {
    return digest(List.of(source, sink));
  }

  /** All else that the output depends on, hashed since a step may hold a secret. */
  String recipe() {
    return digest(
        Stream.of(
                spec.steps().stream(),
                Stream.of(spec.policy(), spec.namesByOrigin()).map(String::valueOf),
                spec.rejects().stream().map(anywhere -> "rejects"))
            .flatMap(texts -> texts)
            .toList());
  }

  static String digest(List<String> texts) {
    return UUID.nameUUIDFromBytes(String.join("\0", texts).getBytes(UTF_8))
        .toString()
        .replace("-", "");
  }
}

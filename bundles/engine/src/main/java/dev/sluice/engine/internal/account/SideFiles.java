package dev.sluice.engine.internal.account;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The rules for a job's rejects and log, which are the same for a command and for a route. */
public final class SideFiles {
  private SideFiles() {}

  /** Throws if one of them would be read as input, or would spoil another file of the job. */
  public static void check(PipelineSpec spec, Endpoint from, List<Endpoint> to) {
    if (spec.rejects().filter(text -> text.isBlank() || text.equals("-")).isPresent()) {
      throw new ConfigurationException("the rejects need a file or a folder", "rejects");
    }
    if (spec.rejects().isPresent() && spec.policy().mode() == CompletionPolicy.Mode.STRICT) {
      throw new ConfigurationException(
          "a strict job ends at its first failure, so it has no rejects; leave the policy out",
          "policy");
    }
    Optional<Path> rejects =
        spec.rejects().flatMap(text -> path(Endpoint.parse(text, spec.base())));
    Optional<Path> log = spec.jobLog().map(SideFiles::real);
    var taken = new ArrayList<Path>();
    to.forEach(sink -> path(sink).ifPresent(taken::add));
    rejects.ifPresent(file -> requireApart("rejects", file, path(from), taken));
    rejects.ifPresent(taken::add);
    log.ifPresent(file -> requireApart("joblog", file, path(from), taken));
  }

  private static void requireApart(String key, Path file, Optional<Path> source, List<Path> taken) {
    if (source.filter(file::startsWith).isPresent() || taken.contains(file)) {
      throw new ConfigurationException(
          "%s cannot be %s, which the job %s already; name another place"
              .formatted(key, file, taken.contains(file) ? "writes" : "reads"),
          key);
    }
  }

  private static Optional<Path> path(Endpoint endpoint) {
    return Optional.of(endpoint)
        .filter(file -> file.scheme().equals("file"))
        .map(file -> real(file.base().resolve(file.path())));
  }

  /** With the links resolved, as far as the path exists. */
  private static Path real(Path path) {
    Path absolute = path.toAbsolutePath().normalize();
    try {
      return absolute.toRealPath();
    } catch (IOException absent) {
      Path parent = absolute.getParent();
      return parent == null ? absolute : real(parent).resolve(absolute.getFileName());
    }
  }
}

package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.plugin.Option;
import dev.sluice.protocol.iota.Writers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The keys of an {@code iota} endpoint. */
final class EndpointOptions {
  static final Option<Path> SEED_FILE =
      Option.path("seed-file", "the file with this user's seed").optional();
  static final Option<Path> PSK_FILE =
      Option.path("psk-file", "a file with a pre-shared key to read with").optional();
  static final Option<String> NODE =
      Option.text("node", "a node's URL, a store's URI or a folder, in place of HOST:PORT")
          .optional()
          .secret();
  static final Option<Boolean> UNPROTECTED =
      Option.flag("unprotected", "write before the first Keyload, where anyone can read");
  static final Option<Writers> WRITERS =
      Option.choice(
              "writers",
              "whose packets to read: members, signed, author, or any for removed members too",
              Writers.class)
          .orElse("members");
  static final Option<String> NAME =
      Option.text("name", "read only streams of this name").optional();
  static final Option<Boolean> EVERY =
      Option.flag("all", "in a pipe, read every stream and not only the latest");
  static final Option<String> BRANCH =
      Option.text("branch", "the one branch to write or read").optional();
  static final Option<Boolean> LENIENT =
      Option.flag("lenient", "in a pipe, only warn of damage and of streams that have no order");
  static final Option<Path> BOOKMARK =
      Option.path(
              "bookmark",
              "the file in which a source keeps its place; default for a route: one in the home")
          .optional();
  static final Option<Duration> POLL =
      Option.period("poll", "how long to wait before looking again").orElse("500ms");

  static final List<Option<?>> ALL =
      List.of(
          SEED_FILE,
          PSK_FILE,
          NODE,
          Services.TOKEN,
          Services.CA,
          Services.TIMEOUT,
          UNPROTECTED,
          WRITERS,
          NAME,
          EVERY,
          BRANCH,
          LENIENT,
          BOOKMARK,
          POLL);

  private EndpointOptions() {}
}

package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Optional;

/**
 * A folder with a space in its name, outside the checkout, in which a user other than root works.
 */
final class Desk implements AutoCloseable {
  static final String JAVA_17 = System.getProperty("java.home");
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final Path folder;
  private final Sluice shell;

  Desk(Path scratch) throws IOException {
    folder = Files.createDirectory(scratch.resolve("my desk"));
    Files.setPosixFilePermissions(scratch, PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    shell =
        new Sluice(folder)
            .env("VERSION", Build.VERSION)
            .env("CHECKOUT", Sluice.ROOT.toString())
            .env("JAVA_HOME", JAVA_17)
            .env("SLUICE_JAVA_OPTS", "");
  }

  /** Named by JAVA25_HOME, or else where Debian keeps JDKs. */
  static String java25() throws IOException {
    try (var jdks = Files.newDirectoryStream(Path.of("/usr/lib/jvm"), "*-25-*")) {
      return Optional.ofNullable(System.getenv("JAVA25_HOME"))
          .orElseGet(() -> jdks.iterator().next().toString());
    }
  }

  Path resolve(String name) {
    return folder.resolve(name);
  }

  Desk env(String name, String value) {
    shell.env(name, value);
    return this;
  }

  /** Runs a script as whoever runs the tests, and so may read the checkout. */
  Run prepare(String script) {
    return succeed(shell.shell("set -eo pipefail; umask 022\n" + script));
  }

  /** Runs a script as the user. */
  Run run(String script) {
    return succeed(start(script));
  }

  Run start(String script) {
    return shell
        .env("SCRIPT", script)
        .shell(
            """
        export HOME=$PWD
        unset SLUICE_HOME XDG_CACHE_HOME
        if [ "$(id -u)" = 0 ]; then user='setpriv --reuid=65534 --regid=65534 --clear-groups'; fi
        exec $user bash -eo pipefail -c "$SCRIPT"
        """);
  }

  private static Run succeed(Run run) {
    run.awaitThat(PATIENCE, () -> !run.process().isAlive());
    assertThat(run.exitCode()).as("%s%s", run.output(), run.messages()).isZero();
    return run;
  }

  @Override
  public void close() {
    shell.close();
  }
}

package dev.sluice.itests.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Starts {@code ./sluice} in a scratch folder with a home of its own, and kills what is left. */
public final class Sluice implements AutoCloseable {

  /** The checkout. */
  public static final Path ROOT = Path.of(System.getProperty("sluice.root", ".")).toAbsolutePath();

  /** For the reasons of the property {@code test.jvm} in the top {@code pom.xml}. */
  private static final String SHORT_RUN =
      "-Xmx256m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dkeystore.pkcs12.keyPbeIterationCount=1";

  private final Path folder;
  private final Map<String, String> environment = new HashMap<>();
  private final List<Run> runs = new CopyOnWriteArrayList<>();

  public Sluice(Path folder) {
    this.folder = folder;
    env("SLUICE_HOME", home().toString());
    env("SLUICE_JAVA_OPTS", SHORT_RUN);
  }

  public Path home() {
    return folder.resolve("home");
  }

  /** Sets a variable for the commands that start from now on. */
  public Sluice env(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** Runs a command to its end, with nothing on standard input. */
  public Run run(String... arguments) {
    return start(arguments).finish();
  }

  public Run start(String... arguments) {
    var command = new ArrayList<>(List.of(ROOT.resolve("sluice").toString()));
    command.addAll(List.of(arguments));
    return launch(command);
  }

  /** Starts a shell script, in which {@code $SLUICE} is the launcher. */
  public Run shell(String script) {
    env("SLUICE", ROOT.resolve("sluice").toString());
    return launch(List.of("bash", "-c", script));
  }

  /** Starts a worker on a free port, and waits until it is ready. */
  public Run worker(String... options) {
    var arguments = new ArrayList<>(List.of("worker", "--listen", "127.0.0.1:0"));
    arguments.addAll(List.of(options));
    return start(arguments.toArray(String[]::new)).awaitMessage("ready");
  }

  /** Starts a JVM for many short commands, with the variables that have been set so far. */
  public Commands commands() throws IOException {
    Path lib = ROOT.resolve("runtime/target/sluice/lib");
    Path codes =
        Files.createTempFile(Files.createDirectories(folder.resolve("logs")), "run", ".codes");
    var command = new ArrayList<>(List.of("env", "LC_ALL=C.UTF-8"));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("@" + lib.resolve("jvm.options"));
    command.addAll(List.of(SHORT_RUN.split(" ")));
    // The classes that the launcher has shared, if it has run. The JVM ignores any that do not fit.
    Stream.ofNullable(
            lib.resolveSibling("cache").toFile().listFiles((in, name) -> name.endsWith(".jsa")))
        .flatMap(Stream::of)
        .findAny()
        .ifPresent(classes -> command.add("-XX:SharedArchiveFile=" + classes));
    command.addAll(
        List.of("-cp", lib + "/*:" + ownClasses(), CommandLoop.class.getName(), codes.toString()));
    return new Commands(launch(command), codes);
  }

  private static Path ownClasses() {
    URL location = CommandLoop.class.getProtectionDomain().getCodeSource().getLocation();
    return Path.of(URI.create(location.toString()));
  }

  private Run launch(List<String> command) {
    var builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().putAll(environment);
    try {
      var run = new Run(builder, Files.createDirectories(folder.resolve("logs")));
      runs.add(run);
      return run;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    runs.forEach(Run::kill);
  }
}

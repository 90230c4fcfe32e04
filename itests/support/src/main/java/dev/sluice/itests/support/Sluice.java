package dev.sluice.itests.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Starts {@code ./sluice} in a scratch folder with a home of its own, and kills what is left. */
public final class Sluice implements AutoCloseable {

  /** The checkout. */
  public static final Path ROOT = Path.of(System.getProperty("sluice.root", ".")).toAbsolutePath();

  private final Path folder;
  private final Map<String, String> environment = new HashMap<>();
  private final List<Run> runs = new CopyOnWriteArrayList<>();

  public Sluice(Path folder) {
    this.folder = folder;
    env("SLUICE_HOME", home().toString());
    // Short runs start sooner without the optimising compiler.
    env("SLUICE_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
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

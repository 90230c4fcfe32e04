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

  private final List<Loop> loops;
  private final boolean shared;
  private final Map<String, String> usual;

  public Sluice(Path folder) {
    this(folder, false, Map.of());
  }

  private Sluice(Path folder, boolean shared, Map<String, String> variables) {
    this.folder = folder;
    this.shared = shared;
    loops = shared ? Scratch.LOOPS : new CopyOnWriteArrayList<>();
    env("SLUICE_HOME", home().toString());
    env("SLUICE_JAVA_OPTS", SHORT_RUN);
    env("SLUICE", ROOT.resolve("sluice").toString());
    environment.putAll(variables);
    usual = Map.copyOf(environment);
  }

  /** In an empty folder, with the JVMs of earlier tests. Only one may be open at a time. */
  public static Sluice shared() {
    return shared(Map.of());
  }

  /** The same, for a module that sets these variables for all its tests. */
  public static Sluice shared(Map<String, String> variables) {
    return new Sluice(Scratch.SHARED, true, variables);
  }

  public Path folder() {
    return folder;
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
    return launch(List.of("bash", "-c", script));
  }

  /** Starts a worker on a free port, and waits until it is ready. */
  public Run worker(String... options) {
    return start(workerWith(options)).awaitMessage("ready");
  }

  /** The same, as {@link #begin} would. */
  public Run warmWorker(String... options) {
    return begin(workerWith(options)).awaitMessage("ready");
  }

  /** Runs a command to its end, as {@link #begin} would. */
  public Run call(String... arguments) {
    Run run = begin(arguments);
    run.exitCode();
    return run;
  }

  /**
   * Starts a command in a JVM that has run others, which takes a fraction of the time. It has
   * nothing on standard input. A test of signals, of the launcher, of the JVM's or the log's
   * options, or of which jars a job needs, calls {@link #start} instead.
   */
  public synchronized Run begin(String... arguments) {
    try {
      for (Loop loop : loops) {
        if (loop.environment.equals(environment) && loop.isIdle()) {
          return loop.start(arguments);
        }
      }
      var loop = new Loop(folder, environment);
      loops.add(loop);
      return loop.start(arguments);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String[] workerWith(String... options) {
    return Stream.concat(Stream.of("worker", "--listen", "127.0.0.1:0"), Stream.of(options))
        .toArray(String[]::new);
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
    loops.forEach(Loop::interrupt);
    for (Loop loop : List.copyOf(loops)) {
      boolean useful = loop.environment.equals(usual) || loop.environment.equals(environment);
      if (!shared || !useful || !loop.settles()) {
        loop.kill();
        loops.remove(loop);
      }
    }
    if (shared) {
      Scratch.empty(folder);
    }
  }
}

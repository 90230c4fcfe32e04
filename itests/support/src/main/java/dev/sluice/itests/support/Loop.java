package dev.sluice.itests.support;

import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A {@link CommandLoop}, as its test sees it. */
final class Loop {
  private static final Duration TO_STOP = Duration.ofSeconds(2);

  final Map<String, String> environment;
  private final Path own = Scratch.newFolder();
  private final Process process;
  private @Nullable Run latest;

  Loop(Path folder, Map<String, String> environment) throws IOException {
    this.environment = Map.copyOf(environment);
    Files.createFile(own.resolve("codes"));
    var builder = new ProcessBuilder(command()).directory(folder.toFile());
    builder.environment().putAll(environment);
    builder.environment().put("LC_ALL", "C.UTF-8");
    builder.redirectOutput(own.resolve("out").toFile()).redirectError(own.resolve("err").toFile());
    process = builder.start();
  }

  boolean isIdle() {
    return process.isAlive() && (latest == null || latest.hasEnded());
  }

  Run start(String... arguments) throws IOException {
    Path codes = own.resolve("codes");
    int earlier = (int) Files.size(codes);
    latest =
        new Run(
            process,
            own.resolve("out"),
            own.resolve("err"),
            () ->
                codes.toFile().length() > earlier
                    ? OptionalInt.of(Byte.toUnsignedInt(Run.read(codes)[earlier]))
                    : OptionalInt.empty());
    var request = new DataOutputStream(process.getOutputStream());
    request.write(arguments.length);
    for (String argument : arguments) {
      request.writeUTF(argument);
    }
    request.flush();
    return latest;
  }

  /** Asks a command that is still running to end. */
  void interrupt() {
    try {
      process.getOutputStream().write(CommandLoop.INTERRUPT);
      process.getOutputStream().flush();
    } catch (IOException killed) {
      // Then it has ended.
    }
  }

  /** Whether its command ends soon, and leaves no process behind. */
  boolean settles() {
    return (latest == null || latest.endsWithin(TO_STOP))
        && process.isAlive()
        && process.children().findAny().isEmpty();
  }

  void kill() {
    Run.kill(process);
  }

  private List<String> command() {
    Path lib = Sluice.ROOT.resolve("runtime/target/sluice/lib");
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("@" + lib.resolve("jvm.options"));
    command.add("-Xbootclasspath/a:" + lib.resolve("picocli.jar"));
    Pattern.compile("\\S+")
        .matcher(environment.getOrDefault("SLUICE_JAVA_OPTS", ""))
        .results()
        .forEach(option -> command.add(option.group()));
    command.add("-Djava.io.tmpdir=" + own);
    sharedClasses(lib).ifPresent(classes -> command.add("-XX:SharedArchiveFile=" + classes));
    String ownClasses =
        CommandLoop.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    command.addAll(
        List.of("-cp", lib + "/*:" + ownClasses, CommandLoop.class.getName(), own.toString()));
    return command;
  }

  /** Those of the launcher, if it has run. The JVM ignores any that do not fit. */
  private static Optional<File> sharedClasses(Path lib) {
    return Stream.ofNullable(
            lib.resolveSibling("cache").toFile().listFiles((in, name) -> name.endsWith(".jsa")))
        .flatMap(Stream::of)
        .findAny();
  }
}

package dev.sluice.protocol.pipestream.internal.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;

/**
 * Tells apart what stands behind a step's name on different workers: its command, and the files
 * that this names. A worker reports it with each COMPLETE, as {@code name=hash} between spaces.
 */
public final class StepVersions {
  /** Of a larger file, such as a model, the rest counts by its length alone. */
  private static final int HASHED = 16 << 20;

  private record Seen(String look, String hash) {}

  private final Map<String, String> steps;
  private final Map<String, String> stated;
  private final Path base;
  private final Map<String, Seen> seen = new ConcurrentHashMap<>();

  /** The steps by name, and the versions that their owner has {@code stated} for some. */
  public StepVersions(Map<String, String> steps, Map<String, String> stated, Path base) {
    this.steps = steps;
    this.stated = stated;
    this.base = base;
  }

  /** Those of its steps that a job names. */
  public List<String> namesIn(List<String> job) {
    return job.stream()
        .map(step -> step.strip().toLowerCase(Locale.ROOT))
        .filter(steps::containsKey)
        .distinct()
        .toList();
  }

  /** Looks at the disk. */
  public String of(List<String> names) {
    return names.stream()
        .map(name -> name + "=" + (stated.containsKey(name) ? stated.get(name) : hash(name)))
        .collect(Collectors.joining(" "));
  }

  private String hash(String name) {
    String step = requireNonNull(steps.get(name));
    List<File> files =
        Stream.of(step.split("[\\s'\"=:;|&<>(),]+", -1))
            .map(
                word ->
                    word.startsWith("/")
                        ? new File(word)
                        : new File(base.toAbsolutePath().toFile(), word))
            .filter(File::isFile)
            .toList();
    String look =
        files.stream()
            .map(file -> file + " " + file.length() + " " + file.lastModified())
            .collect(Collectors.joining("\n"));
    return seen.compute(
            name,
            (key, before) ->
                before != null && before.look().equals(look)
                    ? before
                    : new Seen(look, digest(step, files)))
        .hash();
  }

  /** It guards against a slip, not a forger. */
  private static String digest(String step, List<File> files) {
    var sum = new CRC32();
    sum.update(step.getBytes(UTF_8));
    for (File file : files) {
      try (var in = new CheckedInputStream(Files.newInputStream(file.toPath()), sum)) {
        in.skip(HASHED);
        sum.update(Long.toString(file.length()).getBytes(UTF_8));
      } catch (IOException unreadable) {
        sum.update(0);
      }
    }
    return "%08x".formatted(sum.getValue());
  }
}

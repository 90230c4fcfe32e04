package dev.sluice.runtime.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --sync} remembers of a file that is done. A mirror keeps it as lines of text, of
 * which the first is the number of this format. Format 1 had no line for the mount.
 *
 * @param recipe stands for the steps, and for the options that change their results
 * @param version that of its {@link Stored} bytes
 * @param digest a hash of its bytes and permissions, if it lies on this machine
 * @param mount the folder at which its disk is mounted, unless that is above the source
 * @param failures what was said of the parts of it that failed, a line each
 */
record FileState(
    String recipe, String version, String digest, String mount, List<String> failures) {
  private static final String FORMAT = "2";
  private static final int FIXED_LINES = 5;

  /**
   * Nothing for a file that is unfinished, or in a format that is not known, so it is done again.
   */
  static Optional<FileState> parse(@Nullable String text) {
    var lines = new ArrayList<String>(text == null ? List.of() : List.of(text.split("\n", -1)));
    if (lines.size() >= FIXED_LINES - 1 && lines.get(0).equals("1")) {
      lines.set(0, FORMAT);
      lines.add(FIXED_LINES - 1, "");
    }
    return lines.size() >= FIXED_LINES && lines.get(0).equals(FORMAT)
        ? Optional.of(
            new FileState(
                lines.get(1),
                lines.get(2),
                lines.get(3),
                lines.get(4),
                lines.subList(FIXED_LINES, lines.size())))
        : Optional.empty();
  }

  /** A hash, since steps may hold secrets. */
  static String recipeOf(PipelineSpec spec) {
    String all = String.join("\0", spec.steps()) + "\0" + spec.policy() + spec.namesByOrigin();
    return HexFormat.of().formatHex(sha256().digest(all.getBytes(UTF_8)), 0, 12);
  }

  /** Reads the file if it lies on this machine. Blocks, and throws if that fails. */
  static FileState of(String recipe, Stored bytes, Metadata file, Mounts mounts) {
    Optional<Payload> local = bytes.open();
    if (local.isEmpty()) {
      return new FileState(recipe, bytes.version(), "", "", List.of());
    }
    MessageDigest digest = sha256();
    try (Payload content = local.get()) {
      for (long position = 0; position < content.length(); ) {
        ByteBuffer chunk = content.read(position, ByteStream.CREDIT);
        position += chunk.remaining();
        digest.update(chunk);
      }
    }
    digest.update(file.attributes().getOrDefault("sluice-access", "").getBytes(UTF_8));
    return new FileState(
        recipe,
        bytes.version(),
        HexFormat.of().formatHex(digest.digest(), 0, 16),
        mounts.of(file.name()),
        List.of());
  }

  FileState with(List<String> said) {
    return new FileState(recipe, version, digest, mount, said);
  }

  @Override
  public String toString() {
    return Stream.concat(Stream.of(FORMAT, recipe, version, digest, mount), failures.stream())
        .map(line -> line.replace('\n', ' '))
        .collect(Collectors.joining("\n"));
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}

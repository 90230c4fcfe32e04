package dev.sluice.protocol.hyprstream.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.protocol.hyprstream.internal.wire.Keys;
import dev.sluice.protocol.hyprstream.internal.wire.Signer;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A node's long-lived keys. Each is a file of 64 hex digits. The node's own are made on first use,
 * with the public half beside them in a {@code .pub} file.
 */
public record KeyFiles(Platform platform) {
  public Signer signer(Optional<Path> named) throws IOException {
    Path file =
        named.isPresent()
            ? named.get()
            : own("hyprstream", seed -> new Signer(platform.crypto(), seed).publicKey());
    return new Signer(platform.crypto(), read(file, Keys::hex));
  }

  public String curveSecret(Optional<Path> named) throws IOException {
    return read(
        named.isPresent() ? named.get() : own("hyprstream-curve", this::curvePublic), Keys::curve);
  }

  public String curvePublic(String secret) {
    return HexFormat.of()
        .formatHex(platform.transports().ablest().publicKey(HexFormat.of().parseHex(secret)));
  }

  public static String read(Path file, UnaryOperator<String> parser) throws IOException {
    try {
      return parser.apply(TextFiles.read(file));
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(file + " does not fit: " + e.getMessage());
    }
  }

  /** Replaces a file in one step, so that nobody reads half a key. */
  public static void publish(Path file, String key) throws IOException {
    Files.move(draft(file, key), file, StandardCopyOption.ATOMIC_MOVE);
  }

  private Path own(String name, UnaryOperator<String> publicHalf) throws IOException {
    Path secret = platform.keys().resolve(name + ".key");
    if (!Files.exists(secret)) {
      create(secret);
    }
    Path shown = platform.keys().resolve(name + ".pub");
    String key = publicHalf.apply(read(secret, Keys::curve));
    if (!Files.exists(shown) || !TextFiles.read(shown).strip().equals(key)) {
      publish(shown, key);
    }
    return secret;
  }

  private void create(Path secret) throws IOException {
    if (!Files.isDirectory(platform.keys())) {
      var folder =
          Files.getFileAttributeView(
              Files.createDirectories(platform.keys()), PosixFileAttributeView.class);
      if (folder != null) {
        folder.setPermissions(PosixFilePermissions.fromString("rwx------"));
      }
    }
    byte[] bytes = new byte[32];
    new SecureRandom().nextBytes(bytes);
    Path draft = draft(secret, HexFormat.of().formatHex(bytes));
    try {
      Files.createLink(secret, draft);
    } catch (FileAlreadyExistsException e) {
      // Another process came first, and its key stands.
    } finally {
      Files.delete(draft);
    }
  }

  /** A temporary file has mode 0600. It is synced, or a crash could leave a key that is empty. */
  private static Path draft(Path file, String key) throws IOException {
    return Files.writeString(
        Files.createTempFile(requireNonNull(file.toAbsolutePath().getParent()), ".key", ""),
        key + "\n",
        StandardOpenOption.SYNC);
  }
}

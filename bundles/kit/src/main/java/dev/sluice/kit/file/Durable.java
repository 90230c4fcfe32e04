package dev.sluice.kit.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;

/** Writes files for their owner alone, so that a crash leaves the old content or all of the new. */
public final class Durable {
  private Durable() {}

  /** Fails if the file exists. */
  public static void create(Path file, ByteBuffer content) throws IOException {
    Files.createDirectories(folderOf(file));
    write(Files.createFile(file, mode(file, "rw-------")), content);
    sync(folderOf(file));
  }

  public static void replace(Path file, ByteBuffer content) throws IOException {
    replace(file, content, "rw-------");
  }

  /** The same for a file that is no secret, whose mode is left to the umask. */
  public static void share(Path file, ByteBuffer content) throws IOException {
    replace(file, content, "rw-rw-rw-");
  }

  public static Optional<byte[]> read(Path file) throws IOException {
    try {
      return Optional.of(Files.readAllBytes(file));
    } catch (NoSuchFileException absent) {
      return Optional.empty();
    }
  }

  private static void replace(Path file, ByteBuffer content, String mode) throws IOException {
    Path folder = Files.createDirectories(folderOf(file));
    // A fixed name, so that drafts of killed processes do not pile up.
    Path draft = folder.resolve("." + file.getFileName() + ".part");
    Files.deleteIfExists(draft);
    write(Files.createFile(draft, mode(file, mode)), content);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    sync(folder);
  }

  private static void write(Path file, ByteBuffer content) throws IOException {
    try (var out = FileChannel.open(file, StandardOpenOption.WRITE)) {
      while (content.hasRemaining()) {
        out.write(content);
      }
      out.force(true);
    }
  }

  private static void sync(Path folder) throws IOException {
    if (isPosix(folder)) {
      try (var entries = FileChannel.open(folder)) {
        entries.force(true);
      }
    }
  }

  /** Permissions for a new file or folder, where its file system has any. */
  public static FileAttribute<?>[] mode(Path file, String mode) {
    return isPosix(file)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  private static Path folderOf(Path file) {
    return requireNonNull(file.toAbsolutePath().getParent());
  }
}

package dev.sluice.crypto.bouncycastle.internal;

import static dev.sluice.kit.file.Durable.mode;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A folder that gets all its keys or none. Under a lock they are written to {@code .draft}, which
 * one rename turns into {@code .ready}, and then moved out. After a crash the next caller drops a
 * draft, or finishes moving what was ready.
 */
public final class KeyFolder {
  public static final String AUTHORITY_KEY = "ca.key";
  private static final List<String> IDENTITY = List.of("ca.pem", "node.key", "node.pem");
  private static final List<String> ALL =
      Stream.concat(Stream.of(AUTHORITY_KEY), IDENTITY.stream()).toList();

  /** Writes key files into an empty folder. */
  @FunctionalInterface
  public interface Content {
    void writeTo(Path staging) throws IOException;
  }

  private final Path folder;

  public KeyFolder(Path folder) {
    this.folder = folder.toAbsolutePath();
  }

  public boolean isComplete() {
    return present().containsAll(IDENTITY);
  }

  /** Leaves a complete identity in the folder, or says what is missing from a partial one. */
  public void fillIfEmpty(Content content) throws IOException {
    if (!tryFill(content) && !isComplete()) {
      List<String> present = present();
      List<String> missing = IDENTITY.stream().filter(name -> !present.contains(name)).toList();
      throw new IOException(
          "%s has %s but lacks %s; restore what is missing, or move the folder away to get new keys"
              .formatted(folder, String.join(", ", present), String.join(", ", missing)));
    }
  }

  /** Fills a folder that has no keys yet. */
  public void fill(Content content) throws IOException {
    if (!tryFill(content)) {
      throw new IOException(
          "%s already holds %s, and keys are never overwritten; choose another folder"
              .formatted(folder, String.join(", ", present())));
    }
  }

  private boolean tryFill(Content content) throws IOException {
    create();
    // A file lock keeps other processes out, but throws at a second thread of this one.
    synchronized (KeyFolder.class) {
      try (var lockFile =
              FileChannel.open(
                  folder.resolve(".lock"), Set.of(CREATE, WRITE), mode(folder, "rw-------"));
          FileLock lock = lockFile.lock()) {
        publish();
        if (!present().isEmpty()) {
          return false;
        }
        Path draft = folder.resolve(".draft");
        for (String name : ALL) {
          Files.deleteIfExists(draft.resolve(name));
        }
        content.writeTo(Files.createDirectories(draft, mode(draft, "rwx------")));
        Files.move(draft, folder.resolve(".ready"), StandardCopyOption.ATOMIC_MOVE);
        publish();
        return true;
      }
    }
  }

  private void create() throws IOException {
    if (!Files.isDirectory(folder)) {
      try {
        Files.createDirectories(requireNonNull(folder.getParent()));
        Files.createDirectories(folder, mode(folder, "rwx------"));
      } catch (FileAlreadyExistsException e) {
        throw new IOException(e.getFile() + " is a file, where a folder for keys should be", e);
      }
    }
  }

  private void publish() throws IOException {
    Path ready = folder.resolve(".ready");
    for (String name : ALL) {
      if (Files.exists(ready.resolve(name))) {
        Files.move(ready.resolve(name), folder.resolve(name));
      }
    }
    Files.deleteIfExists(ready);
  }

  private List<String> present() {
    return ALL.stream()
        .filter(name -> Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS))
        .toList();
  }
}

package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Stored;
import dev.sluice.kit.WorkFiles;
import dev.sluice.kit.file.Access;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;

/** A file that is written under a hidden name beside its target, and renamed once it is whole. */
final class Draft {
  private static final String KIND = "part";

  private static final FolderSyncs SYNCS = new FolderSyncs();

  private final Path target;
  private final Path folder;
  private final Path hidden;
  private final FileChannel channel;
  private final WriteBehind out;
  private final Traits traits;

  private Draft(Path target, Traits traits) throws IOException {
    boolean replaces = Files.exists(target);
    if (replaces && !Files.isRegularFile(target)) {
      throw new IOException("it exists and is not a regular file");
    }
    this.target = target;
    this.traits = traits;
    this.folder = folderFor(target);
    this.hidden = folder.resolve(newName());
    this.channel =
        FileChannel.open(
            hidden,
            Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
            traits.access().atCreation(hidden));
    this.out = new WriteBehind(channel);
    try {
      channel.tryLock();
    } catch (IOException noLocksHere) {
      // The lock only tells Leftovers that the draft is alive, and there it fails likewise.
    }
    try {
      if (traits.mode().isPresent()) {
        Access.set(hidden, traits.mode().get());
      } else if (replaces) {
        keepPermissions();
      } else {
        traits.access().admitGroup(hidden);
      }
    } catch (IOException e) {
      discard();
      throw e;
    }
  }

  static String newName() {
    return WorkFiles.name(HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()), KIND);
  }

  static boolean isDraft(Path file) {
    return file.toString().endsWith("." + KIND) && WorkFiles.includes(file);
  }

  /**
   * Saves a stream. If that fails, the draft is gone before the future says so.
   *
   * @param label the file, for messages
   * @param mode the permissions that the user has asked for
   * @param target finds the file's real path, and may block
   */
  static CompletableFuture<Void> save(
      ByteStream stream, String label, Optional<Integer> mode, Callable<Path> target) {
    return Copy.attempt(label, () -> new Draft(target.call(), Traits.of(stream.metadata(), mode)))
        .thenCompose(draft -> draft.adoptOrFill(stream, label))
        .whenComplete(ByteStreams.cancelOnFailure(stream));
  }

  /** Renames a file that has been saved, if it is there. Both paths are found as a target is. */
  static CompletableFuture<Void> move(Callable<Path> from, Callable<Path> to, String label) {
    return Copy.attempt(
            label,
            () -> {
              Path file = from.call();
              if (!Files.exists(file)) {
                return CompletableFuture.<Void>completedFuture(null);
              }
              Path target = to.call();
              Path folder = folderFor(target);
              Files.move(file, target, StandardCopyOption.ATOMIC_MOVE);
              return SYNCS.sync(folder);
            })
        .thenCompose(Function.identity());
  }

  private CompletableFuture<Void> adoptOrFill(ByteStream stream, String label) {
    Optional<Path> finished = stream.stored().flatMap(Stored::finishedFile);
    if (finished.isEmpty()) {
      return fill(stream, label);
    }
    return Copy.attempt(label, () -> LinkedCommit.link(finished.get(), hidden, target) && discard())
        .exceptionally(leftToTheCopy -> false)
        .thenCompose(
            linked -> {
              if (!linked) {
                return fill(stream, label);
              }
              stream.cancel(new CancelledException("its file was linked"));
              return SYNCS.sync(folder);
            });
  }

  private CompletableFuture<Void> fill(ByteStream stream, String label) {
    return Copy.all(stream, out, label, this::commit)
        .thenCompose(unused -> SYNCS.sync(folder))
        .exceptionallyCompose(
            failure ->
                Async.blocking(this::discard)
                    .handle((gone, stuck) -> failure)
                    .thenCompose(CompletableFuture::failedFuture));
  }

  /** Before the first byte, so that a private file's content is never open to others. */
  private void keepPermissions() throws IOException {
    var existing = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (existing != null) {
      Files.setPosixFilePermissions(hidden, existing.readAttributes().permissions());
    }
  }

  private static Path folderFor(Path file) throws IOException {
    Path folder = requireNonNull(file.getParent());
    return Files.isDirectory(folder) ? folder : Files.createDirectories(folder);
  }

  /** The folder is yet to be synced. */
  private void commit() throws IOException {
    out.sync();
    channel.close();
    Files.move(hidden, target, StandardCopyOption.ATOMIC_MOVE);
    // Not before, since an old draft is taken for a leftover.
    if (traits.time().isPresent()) {
      Files.setLastModifiedTime(target, traits.time().get());
    }
  }

  private boolean discard() throws IOException {
    try {
      channel.close();
    } catch (IOException aboutToBeDeleted) {
      // Its content no longer matters.
    }
    return Files.deleteIfExists(hidden);
  }
}

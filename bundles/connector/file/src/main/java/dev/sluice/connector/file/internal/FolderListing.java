package dev.sluice.connector.file.internal;

import dev.sluice.api.plugin.Selection;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.WorkFiles;
import dev.sluice.kit.file.Access;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** The files below a folder. It is complete before the first is read, so no output gets into it. */
final class FolderListing extends SimpleFileVisitor<Path> {
  private final Path folder;
  private final Selection selection;
  private final OpenEnds ends;
  private final Omissions omissions;
  private final List<Entry> files = new ArrayList<>();

  private Access ofAll = Access.OPEN;

  private record Entry(String name, Path path, long size) {}

  FolderListing(Path folder, Selection selection, OpenEnds ends, Omissions omissions) {
    this.folder = folder;
    this.selection = selection;
    this.ends = ends;
    this.omissions = omissions;
  }

  /** Sorted by name, and without what earlier runs left where this one writes. */
  List<FileSource.Item> list() throws IOException {
    Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, this);
    return files.stream()
        .sorted(Comparator.comparing(Entry::name).thenComparing(Entry::path))
        .map(
            file -> new FileSource.Item(file.size(), stamped(ends.later(file.path(), file.name()))))
        .toList();
  }

  @Override
  public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes attributes) {
    return !path.equals(folder) && ends.isOutput(path)
        ? FileVisitResult.SKIP_SUBTREE
        : FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) {
    if (WorkFiles.includes(path) || path.endsWith(WatchedFolder.LOCK) || ends.isOutput(path)) {
      return FileVisitResult.CONTINUE;
    }
    String name = FileNames.below(folder, path);
    if (!selection.takes(name)) {
      omissions.add(Selection.EXCLUDED);
    } else if (attributes.isOther()) {
      omissions.add(new Omission("special file", name));
    } else if (FinishedFiles.isReason(path)) {
      omissions.add(new Omission("failure note", name));
    } else {
      files.add(new Entry(name, path, attributes.size()));
      noteAccess(path);
    }
    return FileVisitResult.CONTINUE;
  }

  /** What cannot be read is listed all the same, to become a failed stream and not a silent gap. */
  @Override
  public FileVisitResult visitFileFailed(Path path, IOException failure) throws IOException {
    if (path.equals(folder)) {
      throw failure;
    }
    String name = FileNames.below(folder, path);
    if (failure instanceof FileSystemLoopException) {
      omissions.add(new Omission("circular link", name));
    } else {
      files.add(new Entry(name, path, 0));
    }
    return FileVisitResult.CONTINUE;
  }

  private void noteAccess(Path file) {
    try {
      ofAll = ofAll.and(Access.of(file));
    } catch (IOException failsItsOwnStream) {
      // Nothing of it will be in a join.
    }
  }

  /** A join of the files must know how private the most private of them is. */
  private Supplier<ByteStream> stamped(Supplier<ByteStream> opener) {
    return ofAll.equals(Access.OPEN)
        ? opener
        : () -> ByteStreams.restamp(opener.get(), file -> Attribute.FOLDER_ACCESS.set(file, ofAll));
  }
}

package dev.sluice.connector.file.internal;

import dev.sluice.api.stream.ByteStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The files below a folder. It is complete before the first is read, so no output gets into it. */
final class FolderListing extends SimpleFileVisitor<Path> {
  private final Path folder;
  private final List<Path> outputs;
  private final SortedMap<String, Path> files = new TreeMap<>();

  private FolderListing(Path folder, List<Path> outputs) {
    this.folder = folder;
    this.outputs = outputs;
  }

  /** Sorted by name, and without what earlier runs left at {@code outputs}. */
  static List<Supplier<ByteStream>> of(Path folder, List<Path> outputs) throws IOException {
    var listing = new FolderListing(folder, outputs);
    Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, listing);
    return listing.files.entrySet().stream()
        .<Supplier<ByteStream>>map(file -> () -> FileStreams.open(file.getValue(), file.getKey()))
        .toList();
  }

  @Override
  public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes attributes) {
    return !path.equals(folder) && outputs.contains(path)
        ? FileVisitResult.SKIP_SUBTREE
        : FileVisitResult.CONTINUE;
  }

  @Override
  public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) {
    if (!attributes.isOther() && !Draft.isDraft(path) && !outputs.contains(path)) {
      add(path);
    }
    return FileVisitResult.CONTINUE;
  }

  /** What cannot be read is listed all the same, to become a failed stream and not a silent gap. */
  @Override
  public FileVisitResult visitFileFailed(Path path, IOException failure) throws IOException {
    if (path.equals(folder)) {
      throw failure;
    }
    if (!(failure instanceof FileSystemLoopException)) {
      add(path);
    }
    return FileVisitResult.CONTINUE;
  }

  private void add(Path path) {
    files.put(folder.relativize(path).toString().replace(File.separatorChar, '/'), path);
  }
}

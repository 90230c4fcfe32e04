package dev.sluice.connector.file.internal;

import dev.sluice.api.endpoint.NamedSink;
import dev.sluice.api.stream.ByteStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/** Saves each stream under its name, which may be a peer's text, and never outside the folder. */
final class FolderSink implements NamedSink {
  private static final int MAX_NAME = 4096;
  private static final Pattern CONTROLS = Pattern.compile("\\p{Cntrl}");

  private final Path folder;
  private final OpenEnds ends;
  private final Runnable withdrawal;
  private final boolean foldsCase;
  private final Optional<Integer> mode;
  private final Leftovers leftovers = new Leftovers();

  /** The folder's path must be free of symbolic links. */
  FolderSink(Path folder, OpenEnds ends, Optional<Integer> mode) {
    this.mode = mode;
    this.folder = folder;
    this.ends = ends;
    this.withdrawal = ends.announce(folder);
    this.foldsCase = foldsCase(folder);
    leftovers.sweep(folder);
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    String name = stream.metadata().name();
    return Draft.save(stream, label(name), mode, () -> locate(name));
  }

  @Override
  public String key(String name) {
    var elements = new ArrayDeque<String>();
    for (String element : name.replace(File.separatorChar, '/').split("/", -1)) {
      if (element.equals("..")) {
        elements.pollLast();
      } else if (!element.isEmpty() && !element.equals(".")) {
        elements.add(element);
      }
    }
    String path = String.join("/", elements);
    return foldsCase
        ? Normalizer.normalize(path, Normalizer.Form.NFC).toLowerCase(Locale.ROOT)
        : path;
  }

  @Override
  public CompletableFuture<Void> rename(String from, String to) {
    return Draft.move(() -> locate(from), () -> locate(to), label(to));
  }

  @Override
  public void close() {
    withdrawal.run();
  }

  /** The file that is kept under a name, if there is one. */
  Optional<Path> find(String name) {
    try {
      return Optional.of(locate(name)).filter(Files::isRegularFile);
    } catch (IOException | InvalidPathException neverWritten) {
      return Optional.empty();
    }
  }

  private String label(String name) {
    return folder + File.separator + CONTROLS.matcher(name).replaceAll("?");
  }

  private Path locate(String name) throws IOException {
    if (name.length() > MAX_NAME) {
      throw new IOException("the stream's name is too long");
    }
    Path file =
        FileNames.resolve(folder, name.startsWith("/") ? name.replaceFirst("^/+", "") : name)
            .normalize();
    if (file.startsWith(folder)) {
      file = RealPaths.of(file);
    }
    if (!file.startsWith(folder)) {
      throw new IOException("the stream's name leads out of the folder");
    }
    if (file.equals(folder)) {
      throw new IOException("the stream has no name; give a file as the sink");
    }
    return ends.beforeReplacing(leftovers.sweepBeside(file));
  }

  /** Whether the disk takes A and a for one name, as those of macOS and Windows do. */
  private static boolean foldsCase(Path folder) {
    String name = Draft.newName();
    try {
      Path probe = Files.createFile(folder.resolve(name));
      boolean folds = Files.exists(folder.resolve(name.toUpperCase(Locale.ROOT)));
      Files.delete(probe);
      return folds;
    } catch (IOException reportedByTheFirstWrite) {
      return false;
    }
  }
}

package dev.sluice.connector.file.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** Saves each stream under its name, which may be a peer's text, and never outside the folder. */
final class FolderSink implements Sink {
  private static final int MAX_NAME = 4096;

  private final Path folder;
  private final Leftovers leftovers = new Leftovers();

  /** The folder's path must be free of symbolic links. */
  FolderSink(Path folder) {
    this.folder = folder;
    leftovers.sweep(folder);
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    String name = stream.metadata().name();
    return Draft.save(
        stream, folder + File.separator + name.replaceAll("\\p{Cntrl}", "?"), () -> locate(name));
  }

  private Path locate(String name) throws IOException {
    if (name.length() > MAX_NAME) {
      throw new IOException("the stream's name is too long");
    }
    Path file = folder.resolve(name.replaceFirst("^/+", "")).normalize();
    if (file.startsWith(folder)) {
      file = RealPaths.of(file);
    }
    if (!file.startsWith(folder)) {
      throw new IOException("the stream's name leads out of the folder");
    }
    if (file.equals(folder)) {
      throw new IOException("the stream has no name; give a file as the sink");
    }
    return leftovers.sweepBeside(file);
  }
}

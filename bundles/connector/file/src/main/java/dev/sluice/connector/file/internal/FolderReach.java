package dev.sluice.connector.file.internal;

import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.stream.Stored;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/** The regular files below a folder, whose path must be free of symbolic links. */
record FolderReach(Path folder) implements Reach {
  @Override
  public String prefix() {
    return folder.toUri().toString();
  }

  @Override
  public Stored find(String location, String version, long length) throws IOException {
    Path named = Path.of(URI.create(location)).normalize();
    Path file = named.startsWith(folder) ? named.toRealPath() : named;
    if (!file.startsWith(folder) || !Files.isRegularFile(file)) {
      throw new IOException(location + " is no file within " + folder);
    }
    return new StoredFile(file, length, version, () -> true);
  }
}

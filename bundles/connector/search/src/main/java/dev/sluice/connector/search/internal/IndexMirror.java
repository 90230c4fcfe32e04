package dev.sluice.connector.search.internal;

import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.ByteStream;
import java.nio.file.Path;
import java.util.Map;

/** An embedded index that matches a source. It keeps the files' states in the same transactions. */
record IndexMirror(Path folder, Index index, String source, DocumentNames names) implements Mirror {
  @Override
  public Map<String, String> files() {
    return index.states(source);
  }

  @Override
  public void clear(String file) {
    names.end(file);
    index.clear(source, file, true);
  }

  @Override
  public void add(String file, ByteStream result) {
    index.put(names.read(file, result), file);
  }

  @Override
  public void finish(String file, String state) {
    names.end(file);
    index.setState(source, file, state);
  }

  @Override
  public void remove(String file) {
    index.clear(source, file, false);
  }

  @Override
  public boolean includes(Path file) {
    return file.startsWith(folder) && String.valueOf(file.getFileName()).startsWith(Index.FILE);
  }

  @Override
  public void close() {
    index.close();
  }
}

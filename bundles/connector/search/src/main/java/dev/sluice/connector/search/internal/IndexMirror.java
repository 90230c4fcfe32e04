package dev.sluice.connector.search.internal;

import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** An embedded index that matches a source. It keeps the files' states in the same transactions. */
final class IndexMirror implements Mirror {
  /** The texts of a file share a transaction until they are about this long, vectors and all. */
  private static final int BATCH_CHARACTERS = 512 * 1024;

  private static final class Batch {
    final List<Text> texts = new ArrayList<>();
    long characters;
  }

  private final Index index;
  private final String source;
  private final DocumentNames names;
  private final Map<String, Batch> batches = new ConcurrentHashMap<>();

  IndexMirror(Index index, String source, DocumentNames names) {
    this.index = index;
    this.source = source;
    this.names = names;
  }

  @Override
  public Map<String, String> files() {
    return index.states(source);
  }

  @Override
  public void clear(String file) {
    names.end(file);
    batches.remove(file);
    index.clear(source, file, true);
  }

  @Override
  public void add(String file, ByteStream result) {
    Text text = names.read(file, result);
    Batch batch = batches.computeIfAbsent(file, first -> new Batch());
    batch.texts.add(text);
    batch.characters +=
        1000 + text.words().length() + Attribute.EMBEDDING.of(text.about()).orElse("").length();
    if (batch.characters >= BATCH_CHARACTERS) {
      flush(file);
    }
  }

  @Override
  public void finish(String file, String state) {
    names.end(file);
    flush(file);
    index.setState(source, file, state);
  }

  @Override
  public void remove(String file) {
    index.clear(source, file, false);
  }

  @Override
  public List<Path> ownFiles() {
    return index.files();
  }

  @Override
  public void close() {
    index.close();
  }

  /** No policy may excuse a failure, since it takes along texts that had been accepted. */
  private void flush(String file) {
    try {
      Optional.ofNullable(batches.remove(file)).ifPresent(batch -> index.put(batch.texts, file));
    } catch (StreamException e) {
      throw new OutageException(StreamException.describe(e), e);
    }
  }
}

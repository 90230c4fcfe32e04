package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.kit.file.SyncLog;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A file of JSON lines that matches a source. */
record JsonLinesMirror(JsonLines lines, String source, DocumentNames names, Supplier<Codec> json)
    implements Mirror {
  /** A file is unfinished too if someone has deleted a line that it gave. */
  @Override
  public Map<String, String> files() {
    Map<String, String> states = lines.log.states(source);
    states.replaceAll((file, state) -> lines.isWhole(key(file)) ? state : UNFINISHED);
    return states;
  }

  @Override
  public void clear(String file) {
    finish(file, UNFINISHED);
    lines.drop(key(file), line -> true);
  }

  @Override
  public void add(String file, ByteStream result) {
    lines.add(key(file), names.read(file, result), json.get());
  }

  @Override
  public void finish(String file, String state) {
    names.end(file);
    lines.log.setState(key(file), state);
  }

  @Override
  public void remove(String file) {
    clear(file);
    lines.log.forget(key(file));
  }

  @Override
  public List<Path> ownFiles() {
    return List.of(lines.file);
  }

  @Override
  public void close() {
    lines.close();
  }

  private SyncLog.Key key(String file) {
    return new SyncLog.Key(source, file);
  }
}

package dev.sluice.api.crypto;

import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What a listener has made of its keys, made again once their files have changed. */
public final class Renewed<T> implements Supplier<T> {
  private static final Logger LOG = System.getLogger(Renewed.class.getName());

  /** Reads the files. */
  @FunctionalInterface
  public interface Loader<T> {
    T load() throws IOException;
  }

  private final TlsIdentity identity;
  private final Loader<T> loader;
  private List<String> stamps;
  private T current;

  /** Loads the keys a first time. */
  public Renewed(TlsIdentity identity, Loader<T> loader) throws IOException {
    this.identity = identity;
    this.loader = loader;
    this.stamps = stamps(identity);
    this.current = loader.load();
  }

  /** Files that cannot be used, as when only one of them is new so far, leave the earlier keys. */
  @Override
  public synchronized T get() {
    List<String> now = stamps(identity);
    if (!now.equals(stamps)) {
      stamps = now;
      try {
        current = loader.load();
        LOG.log(Level.INFO, "a listener now uses the renewed " + identity.certificate());
      } catch (IOException | RuntimeException e) {
        LOG.log(Level.WARNING, "a listener keeps its earlier keys: " + StreamException.describe(e));
      }
    }
    return current;
  }

  private static List<String> stamps(TlsIdentity identity) {
    return Stream.of(identity.authority(), identity.certificate(), identity.key())
        .map(Renewed::stamp)
        .toList();
  }

  private static String stamp(Path file) {
    try {
      BasicFileAttributes state = Files.readAttributes(file, BasicFileAttributes.class);
      return state.fileKey() + " " + state.size() + " " + state.lastModifiedTime();
    } catch (IOException absent) {
      return "";
    }
  }
}

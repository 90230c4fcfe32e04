package dev.sluice.api.endpoint;

import dev.sluice.api.stream.ByteStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * What a sink has of one source, file by file, so that a job need do only the changes. Calls block.
 * Those about one file come in turn, and those about different files at once.
 *
 * <p>After a process is killed, a file that has a state has all of its results, and each result
 * that is there belongs to a file that is listed. All is durable once {@link #close} has returned.
 */
@ConsumerType
public interface Mirror extends AutoCloseable {
  /** The state of a file whose results may be incomplete. */
  String UNFINISHED = "";

  /** The state of each file by its name, as earlier jobs have left it. */
  Map<String, String> files();

  /** Removes all that a file has given, and lists it as {@link #UNFINISHED}. */
  void clear(String file);

  /**
   * Keeps one more result of a file that has been cleared. The caller cancels it if this throws.
   */
  void add(String file, ByteStream result);

  /** Notes that a file has all of its results. The state means nothing to the sink. */
  void finish(String file, String state);

  /** Removes all that a file has given, and the file from the list. No other call is under way. */
  void remove(String file);

  /** The files on this machine that the sink writes, which a source around them must not open. */
  default List<Path> ownFiles() {
    return List.of();
  }

  @Override
  void close();
}

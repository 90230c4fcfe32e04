package dev.sluice.api.stream;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/** A file or an object as it was at one moment. Any stretch of it can be read, until it changes. */
@ConsumerType
public interface Stored {
  /** A URI without options or secrets, such as {@code file:///data/a} or {@code s3://bucket/a}. */
  String location();

  /** Differs once the bytes may have changed. */
  String version();

  long length();

  /**
   * Exactly these bytes. Blocks, and throws {@link StreamException} if they are not this version's.
   */
  ByteBuffer read(long position, int count);

  /**
   * The same bytes, held open, if they lie on this machine and have not changed. A read gives all
   * that it asks for, and fails only if a reader of the stream would. The caller closes it.
   */
  default Optional<Payload> open() {
    return Optional.empty();
  }

  /**
   * The file that holds the bytes, if it is durable and will never change, so a sink may link it.
   */
  default Optional<Path> finishedFile() {
    return Optional.empty();
  }
}

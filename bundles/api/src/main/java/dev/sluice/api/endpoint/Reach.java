package dev.sluice.api.endpoint;

import dev.sluice.api.stream.Stored;
import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** A folder or a prefix in storage, from which a worker reads what its callers point to. */
@ConsumerType
public interface Reach extends AutoCloseable {
  /** What the {@link Stored#location} of everything in it starts with. */
  String prefix();

  /**
   * The first {@code length} bytes of one version of something. The location is a peer's text, so
   * this throws unless it truly lies within. May block.
   */
  Stored find(String location, String version, long length) throws IOException;

  @Override
  default void close() {}
}

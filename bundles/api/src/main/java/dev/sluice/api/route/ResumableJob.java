package dev.sluice.api.route;

import dev.sluice.api.stream.ByteStream;
import org.osgi.annotation.versioning.ProviderType;

/** Steps and a sink whose work is noted in a journal, from which the same job carries on later. */
@ProviderType
public interface ResumableJob extends AutoCloseable {
  /** Starts what is left to do of a stream, which may be nothing. */
  Transfer run(ByteStream input);

  /** Says that every stream is committed, so that closing removes the journal. */
  void finish();

  /** Closes the sink, once no transfer is under way. Blocks. */
  @Override
  void close();
}

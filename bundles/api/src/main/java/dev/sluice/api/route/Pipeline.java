package dev.sluice.api.route;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStream;
import org.osgi.annotation.versioning.ProviderType;

/** Steps that are ready to run, on many streams at once. */
@ProviderType
public interface Pipeline extends AutoCloseable {

  /** Whether a split has no join, so that one stream in may be many out. */
  boolean yieldsMany();

  /** Starts to move a stream through the steps into the sink, and returns at once. */
  Transfer run(ByteStream input, Sink sink);

  /** Gives up the plug-ins once the transfers under way have ended. Returns at once. */
  @Override
  void close();
}

package dev.sluice.api.endpoint;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A sink that keeps documents, each of which may arrive as many streams. Its names are those of
 * {@link Origin#document}, and streams of one document differ in their {@link Origin#place}.
 */
@ConsumerType
public interface DocumentSink extends NamedSink {
  /**
   * Like {@link #write}, but it may complete before the commit, so that streams which come in turn
   * can share one. {@link #keepOnly} of the document then waits for that, and fails if it does.
   */
  default CompletableFuture<Void> stage(ByteStream stream) {
    return write(stream);
  }

  /**
   * Says that these documents have been written again, whole. Whatever else the sink has of them is
   * left from an earlier version, and goes. Must not block.
   */
  CompletableFuture<Void> keepOnly(Map<String, Set<Origin.Place>> documents);
}

package dev.sluice.protocol.pimp;

import dev.sluice.api.stream.ByteStream;
import java.net.URI;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** The sender and the consumer, for the jobs of one buffer. Each call retries what may pass. */
@ProviderType
public interface PimpClient {
  /** Tells a Sluice buffer of a job and its key. Needs the option {@code token}. */
  CompletableFuture<Void> create(Job job);

  /**
   * Writes a stream as a job. A failed stream ends the job with an error chunk, and a job that is
   * cancelled or expires cancels the stream.
   *
   * @return completes once the buffer has the final chunk
   */
  CompletableFuture<Void> send(Job job, ByteStream stream);

  /** Polls a job. Completes once its metadata is in; the caller reads or cancels the stream. */
  CompletableFuture<ByteStream> receive(UUID job);

  /**
   * Asks a sender to write a job to this buffer.
   *
   * @param payload a JSON object for the sender to work on
   */
  CompletableFuture<Void> trigger(URI sender, Job job, String payload);

  /** Erases a job from a Sluice buffer, which stops its sender at the next write. */
  CompletableFuture<Void> cancel(Job job);
}

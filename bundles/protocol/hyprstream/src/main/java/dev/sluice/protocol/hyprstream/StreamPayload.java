package dev.sluice.protocol.hyprstream;

import java.time.Duration;

/** What a stream is made of. A {@link Complete} or a {@link Failure} ends it. */
public sealed interface StreamPayload {
  /** A label of the publisher's choice, which may be empty. */
  String streamId();

  default boolean isLast() {
    return this instanceof Complete || this instanceof Failure;
  }

  /** A piece of text. */
  record Token(String streamId, String text) implements StreamPayload {}

  /** A sign of life. */
  record Heartbeat(String streamId) implements StreamPayload {}

  /** The good end, with the spec's StreamStats. */
  record Complete(
      String streamId,
      long tokensGenerated,
      String finishReason,
      Duration generationTime,
      float tokensPerSecond,
      float perplexity,
      float avgEntropy)
      implements StreamPayload {}

  /**
   * The spec's StreamError, with a code such as {@code timeout}, {@code cancelled} or {@code
   * internal}.
   */
  record Failure(String streamId, String message, String code, String details)
      implements StreamPayload {}
}

package dev.sluice.protocol.hyprstream.internal.wire;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.StreamPayload.Complete;
import dev.sluice.protocol.hyprstream.StreamPayload.Failure;
import dev.sluice.protocol.hyprstream.StreamPayload.Heartbeat;
import dev.sluice.protocol.hyprstream.StreamPayload.Token;
import java.time.Duration;
import java.util.Map;

/**
 * Turns payloads into the fields of a StreamPayload struct, and failures into exceptions; and back.
 */
public final class Payloads {
  public static final String CANCELLED = "cancelled";

  private Payloads() {}

  public static Fields write(StreamPayload payload) {
    Fields fields = new Fields().put("streamId", payload.streamId());
    if (payload instanceof Token token) {
      return fields.put("token", token.text());
    }
    if (payload instanceof Complete stats) {
      return fields.put(
          "complete",
          new Fields()
              .put("tokensGenerated", stats.tokensGenerated())
              .put("finishReason", stats.finishReason())
              .put("generationTimeMs", stats.generationTime().toMillis())
              .put("tokensPerSecond", stats.tokensPerSecond())
              .put("perplexity", stats.perplexity())
              .put("avgEntropy", stats.avgEntropy()));
    }
    if (payload instanceof Failure error) {
      return fields.put(
          "error",
          new Fields()
              .put("message", error.message())
              .put("code", error.code())
              .put("details", error.details()));
    }
    return fields.put("heartbeat", true);
  }

  public static StreamPayload read(Fields fields) {
    String id = fields.get("streamId", String.class);
    Map<String, Object> present = fields.asMap();
    if (present.containsKey("token")) {
      return new Token(id, fields.get("token", String.class));
    }
    if (present.containsKey("complete")) {
      Fields stats = fields.get("complete", Fields.class);
      return new Complete(
          id,
          stats.get("tokensGenerated", Long.class),
          stats.get("finishReason", String.class),
          Duration.ofMillis(stats.get("generationTimeMs", Long.class)),
          stats.get("tokensPerSecond", Double.class).floatValue(),
          stats.get("perplexity", Double.class).floatValue(),
          stats.get("avgEntropy", Double.class).floatValue());
    }
    if (present.containsKey("error")) {
      Fields error = fields.get("error", Fields.class);
      return new Failure(
          id,
          error.get("message", String.class),
          error.get("code", String.class),
          error.get("details", String.class));
    }
    if (present.containsKey("heartbeat")) {
      return new Heartbeat(id);
    }
    throw new CodecException("a payload is of an unknown kind");
  }

  public static Failure failure(Throwable reason) {
    boolean cancelled = StreamException.unwrap(reason) instanceof CancelledException;
    return new Failure(
        "", StreamException.describe(reason), cancelled ? CANCELLED : "internal", "");
  }

  public static StreamException exception(Failure failure) {
    return exception("publisher", failure);
  }

  /** The words come from a peer, so they lose their control characters. */
  public static StreamException exception(String who, Failure failure) {
    String words =
        "%s (%s)".formatted(failure.message(), failure.code()).replaceAll("\\p{Cc}", " ");
    return failure.code().equals(CANCELLED)
        ? new CancelledException("the " + who + " stopped: " + words)
        : new StreamException("the " + who + " failed: " + words);
  }
}

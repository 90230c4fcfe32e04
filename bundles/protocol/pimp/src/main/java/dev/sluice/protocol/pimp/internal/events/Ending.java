package dev.sluice.protocol.pimp.internal.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Fields;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.util.Optional;
import java.util.Set;

/**
 * How a job ended, as its readers are told.
 *
 * @param event the name of the last event
 * @param reason why the job is not complete, in words that anybody may read
 */
public record Ending(String event, Optional<String> reason) {
  public static final Ending DONE = new Ending("done", Optional.empty());
  public static final Ending STOPPED = new Ending("stopped", Optional.of(Envelope.STOPPED));

  /** No event of a job may have one of these names. */
  static final Set<String> EVENTS = Set.of("done", "stopped", "failed");

  public static Ending failed(String reason) {
    return new Ending("failed", Optional.of(reason));
  }

  /** One line of JSON, whose {@code error} makes the clients of model servers throw. */
  String json(Wire wire) {
    var data = new Fields();
    reason.ifPresent(
        text -> data.put("error", new Fields().put("message", text).put("type", event)));
    return new String(wire.encode(data), UTF_8);
  }
}

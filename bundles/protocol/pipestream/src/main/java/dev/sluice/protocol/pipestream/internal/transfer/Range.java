package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.util.Optional;

/** Where the bytes of a part lie, as it travels in the metadata of an entity that has none. */
public record Range(String location, String version, long start, long end) {
  private static final String LOCATION = "sluice-location";
  private static final String VERSION = "sluice-version";
  private static final String START = "sluice-start";
  private static final String END = "sluice-end";

  public static Optional<Range> in(Envelope envelope) {
    return envelope
        .get(LOCATION)
        .map(
            location ->
                new Range(
                    location,
                    envelope.get(VERSION).orElse(""),
                    envelope.number(START).orElse(0),
                    envelope.number(END).orElse(0)));
  }

  public Envelope addTo(Envelope envelope) {
    return envelope
        .with(LOCATION, location)
        .with(VERSION, version)
        .with(START, start)
        .with(END, end);
  }
}

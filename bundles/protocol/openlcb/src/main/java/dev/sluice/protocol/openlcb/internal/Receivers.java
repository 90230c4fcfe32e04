package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.openlcb.internal.node.Node;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Who takes the unannounced streams of each content UID. Safe for any threads. */
public final class Receivers implements Node.Reception {
  /** In place of a content UID: all streams that nobody else takes. */
  static final long ANY = 0;

  private final Map<Long, Sink> sinks = new ConcurrentHashMap<>();

  /** Returns how to withdraw the sink. */
  Runnable add(long content, Sink sink) {
    if (sinks.putIfAbsent(content, sink) != null) {
      throw new ConfigurationException("another route already takes the streams of this content");
    }
    return () -> sinks.remove(content, sink);
  }

  @Override
  public Optional<Sink> claim(long content) {
    return Optional.ofNullable(sinks.get(content)).or(() -> Optional.ofNullable(sinks.get(ANY)));
  }
}

package dev.sluice.protocol.hyprstream;

import dev.sluice.protocol.hyprstream.internal.wire.Keys;

/** What the two ends of one stream share, each as 64 hex digits. Never use them for a second. */
public record StreamKeys(String topic, String macKey) {
  public StreamKeys {
    topic = Keys.hex(topic);
    macKey = Keys.hex(macKey);
  }

  /** Only the start of the topic, since whoever knows all of it can read the stream. */
  @Override
  public String toString() {
    return "stream " + topic.substring(0, 8);
  }
}

package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;

/**
 * A message of a channel.
 *
 * @param link the id of the message that it joins; zeros in an Announce
 */
public record Message(Identifier sender, Bytes link, long seq, Content content) {
  public static final Bytes NO_LINK = Bytes.of(new byte[12]);
}

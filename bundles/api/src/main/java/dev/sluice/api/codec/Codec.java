package dev.sluice.api.codec;

import java.nio.ByteBuffer;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Turns messages into bytes and back. It holds no state, so a user may take up another provider
 * between any two calls.
 */
@ConsumerType
public interface Codec {

  /** The service property that holds the format's name, such as {@code cbor}. */
  String FORMAT = "sluice.format";

  /**
   * Encodes a message.
   *
   * @param type its name in the protocol's schema. Formats that describe themselves ignore it.
   */
  byte[] encode(String type, Fields message);

  /**
   * Decodes the remaining bytes, which must be exactly one message, and keeps no hold on them.
   *
   * @throws CodecException for anything else
   */
  Fields decode(String type, ByteBuffer bytes);
}

package dev.sluice.api.codec;

import dev.sluice.api.plugin.MissingPluginException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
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

  /** The codec of a dynamic reference, or else throws {@link MissingPluginException}. */
  static Codec required(@Nullable Codec present, String format) {
    if (present == null) {
      throw new MissingPluginException("codec", format, List.of());
    }
    return present;
  }
}

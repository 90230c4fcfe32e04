package dev.sluice.codec.capnp;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.codec.capnp.internal.MessageReader;
import dev.sluice.codec.capnp.internal.MessageWriter;
import dev.sluice.codec.capnp.internal.Schema;
import java.nio.ByteBuffer;
import org.osgi.service.component.annotations.Component;

/**
 * Encodes the structs of hyprstream's schema. The type {@code canonical:NAME} encodes to canonical
 * form, which has no segment table.
 *
 * <p>A null pointer decodes to its type's empty value, unless the field is optional. Of a union,
 * only the member in use is present; a {@code Void} is {@code true}. Trailing bytes are ignored.
 */
@Component(property = {Codec.FORMAT + "=capnp", "service.ranking:Integer=-1"})
public final class CapnpCodec implements Codec {
  private static final String CANONICAL = "canonical:";

  @Override
  public byte[] encode(String type, Fields message) {
    boolean canonical = type.startsWith(CANONICAL);
    return MessageWriter.write(
        Schema.layout(canonical ? type.substring(CANONICAL.length()) : type), message, canonical);
  }

  @Override
  public Fields decode(String type, ByteBuffer bytes) {
    return MessageReader.read(Schema.layout(type), bytes);
  }
}

package dev.sluice.kit.plugin;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import java.nio.ByteBuffer;
import java.util.function.Supplier;

/** Takes the codec that serves anew for each message. */
public record CurrentCodec(Supplier<Codec> serving) implements Codec {
  @Override
  public byte[] encode(String type, Fields message) {
    return serving.get().encode(type, message);
  }

  @Override
  public Fields decode(String type, ByteBuffer bytes) {
    return serving.get().decode(type, bytes);
  }
}

package dev.sluice.itests.osgi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** A bare connection that greets a PipeStream server in the draft's bytes and awaits its GOAWAY. */
final class Witness implements Link.Handler, LinkStream.Handler {
  private static final int CAPABILITIES = 0x80;
  private static final Map<Integer, Integer> FIXED_SIZES = Map.of(0x50, 16, 0x56, 8);

  final CompletableFuture<Void> greeted = new CompletableFuture<>();
  final CompletableFuture<Void> goAway = new CompletableFuture<>();
  private final ByteBuffer unread = ByteBuffer.allocate(4096);

  Link.Handler greet(Link link) {
    // A CBOR map of three short keys: layer 0 is true and the others are false.
    var frame = ByteBuffer.allocate(128).put((byte) CAPABILITIES).putInt(0).put((byte) 0xA3);
    for (String key : List.of("layer0-core", "layer1-recursive", "layer2-resilience")) {
      frame.put((byte) (0x60 + key.length())).put(key.getBytes(UTF_8));
      frame.put((byte) (key.contains("0") ? 0xF5 : 0xF4));
    }
    frame.putInt(1, frame.position() - 5).flip();
    link.execute(() -> link.openTwoWay(this).write(false, frame));
    return this;
  }

  @Override
  public void onData(ByteBuffer data) {
    unread.put(data).flip();
    while (unread.remaining() >= 5) {
      int type = Byte.toUnsignedInt(unread.get(unread.position()));
      int size =
          type >= CAPABILITIES ? 5 + unread.getInt(unread.position() + 1) : FIXED_SIZES.get(type);
      if (unread.remaining() < size) {
        break;
      }
      unread.position(unread.position() + size);
      (type == 0x56 ? goAway : greeted).complete(null);
    }
    unread.compact();
  }

  @Override
  public void onClosed(OptionalInt code, String reason) {
    goAway.completeExceptionally(new IOException("closed without GOAWAY: " + reason));
  }

  @Override
  public LinkStream.Handler onStream(LinkStream stream, boolean twoWay) {
    throw new IllegalStateException("the server opened a stream");
  }

  @Override
  public void onEnd() {}

  @Override
  public void onReset(long code) {}
}

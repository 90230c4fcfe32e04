package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.GrowingBuffer;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An entity stream that overtook the capabilities, kept until its header can be read. */
final class EarlyStream implements LinkStream.Handler {
  private static final int MAX_BYTES = 64 * 1024;

  private final GrowingBuffer bytes = new GrowingBuffer();
  private Consumer<LinkStream.Handler> ending = reader -> {};
  private LinkStream.@Nullable Handler reader;

  void release(LinkStream.Handler to) {
    reader = to;
    to.onData(bytes.take());
    ending.accept(to);
  }

  @Override
  public void onData(ByteBuffer data) {
    if (reader != null) {
      reader.onData(data);
    } else if (bytes.size() + data.remaining() > MAX_BYTES) {
      throw ErrorCode.ENTITY_INVALID.because("an entity came before the capabilities");
    } else {
      bytes.add(data);
    }
  }

  @Override
  public void onEnd() {
    end(LinkStream.Handler::onEnd);
  }

  @Override
  public void onReset(long code) {
    end(handler -> handler.onReset(code));
  }

  private void end(Consumer<LinkStream.Handler> how) {
    if (reader != null) {
      how.accept(reader);
    } else {
      ending = how;
    }
  }
}

package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.transport.multiplexed.LinkStream;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;

/** Passes each event of a stream through a guard, which decides whether and how it runs. */
record GuardedReader(LinkStream.Handler reader, Executor guard) implements LinkStream.Handler {

  @Override
  public void onData(ByteBuffer data) {
    guard.execute(() -> reader.onData(data));
  }

  @Override
  public void onEnd() {
    guard.execute(reader::onEnd);
  }

  @Override
  public void onReset(long code) {
    guard.execute(() -> reader.onReset(code));
  }
}

package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.wire.GrowingBuffer;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Writes frames to stream 0, all those of one turn in one write. */
final class ControlStream {
  private final Link link;
  private final GrowingBuffer batch = new GrowingBuffer();
  private @Nullable LinkStream stream;
  private long unsent;

  ControlStream(Link link) {
    this.link = link;
  }

  boolean isOpen() {
    return stream != null;
  }

  void open(LinkStream opened) {
    stream = opened;
  }

  void send(ByteBuffer frame) {
    if (batch.size() == 0) {
      link.execute(this::flush);
    }
    batch.add(frame);
  }

  void flush() {
    int size = batch.size();
    if (size > 0 && stream != null) {
      unsent += size;
      stream.write(false, batch.take()).whenComplete((unused, failure) -> unsent -= size);
    }
  }

  /** Whether the peer has stopped reading. */
  boolean isClogged() {
    return unsent > Limits.MAX_UNSENT_CONTROL_BYTES;
  }
}

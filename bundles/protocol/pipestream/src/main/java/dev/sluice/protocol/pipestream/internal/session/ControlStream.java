package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.wire.GrowingBuffer;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Writes frames to stream 0, all those of one turn in one write. With a pace it writes at fixed
 * intervals instead, padded, so that timing and size tell an observer little (10.5).
 */
final class ControlStream {
  private static final int PADDED_BYTES = 1024;

  /** A private frame type that nobody reads. */
  private static final byte PADDING = (byte) 0xFF;

  private final Link link;
  private final Duration pace;
  private final GrowingBuffer batch = new GrowingBuffer();
  private @Nullable LinkStream stream;
  private long unsent;
  private boolean pacing;

  ControlStream(Link link, Duration pace) {
    this.link = link;
    this.pace = pace;
  }

  boolean isOpen() {
    return stream != null;
  }

  void open(LinkStream opened) {
    stream = opened;
  }

  void send(ByteBuffer frame) {
    if (batch.size() == 0 && !pacing) {
      pacing = !pace.isZero();
      link.execute(pacing ? this::beat : this::flush);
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

  private void beat() {
    int filler = Math.floorMod(-(batch.size() + 5), PADDED_BYTES);
    batch.add(ByteBuffer.allocate(5 + filler).put(PADDING).putInt(filler).clear());
    flush();
    link.schedule(this::beat, pace);
  }
}

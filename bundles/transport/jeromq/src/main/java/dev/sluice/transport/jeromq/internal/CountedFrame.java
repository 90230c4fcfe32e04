package dev.sluice.transport.jeromq.internal;

import java.nio.ByteBuffer;
import zmq.Msg;

/**
 * A frame that reports when JeroMQ's I/O thread starts to encode it. JeroMQ tells neither of a
 * finished handshake nor of a queue that has emptied, and this is the sign of both.
 */
final class CountedFrame extends Msg {
  private final Runnable onTaken;
  private boolean taken;

  CountedFrame(byte[] bytes, Runnable onTaken) {
    super(bytes);
    this.onTaken = onTaken;
  }

  /** How a plain connection takes the bytes. */
  @Override
  public ByteBuffer buf() {
    take();
    return super.buf();
  }

  /** How CURVE takes them. */
  @Override
  public void transfer(ByteBuffer destination, int offset, int length) {
    take();
    super.transfer(destination, offset, length);
  }

  private void take() {
    if (!taken) {
      taken = true;
      onTaken.run();
    }
  }
}

package dev.sluice.transport.quic.internal;

import dev.sluice.api.transport.multiplexed.LinkStream;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamFrame;
import io.netty.handler.codec.quic.QuicStreamResetException;
import io.netty.handler.codec.quic.QuicStreamType;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Reads a stream to its end whether or not anybody listens, since only that frees its slot. */
final class StreamReader extends ChannelInboundHandlerAdapter {
  /** Reads start at a size that Netty's pool caches for each thread, and grow while they fill. */
  private static final RecvByteBufAllocator BUFFERS =
      new AdaptiveRecvByteBufAllocator(16 * 1024, 16 * 1024, 256 * 1024).maxMessagesPerRead(16);

  /**
   * After STOP_SENDING quiche never gives the stream's slot back. So a stopped stream is first read
   * and dropped for this long, in which a peer that was told by its protocol ends it.
   */
  private static final Duration GRACE = Duration.ofSeconds(1);

  private final QuicLink link;
  private LinkStream.@Nullable Handler handler;
  private @Nullable QuicStreamChannel channel;
  private boolean stopped;
  private boolean ended;

  StreamReader(QuicLink link, LinkStream.@Nullable Handler handler) {
    this.link = link;
    this.handler = handler;
  }

  void deliverTo(LinkStream.Handler listener) {
    handler = listener;
  }

  boolean hasEnded() {
    return ended;
  }

  void stop(int code) {
    if (!stopped && !ended) {
      link.schedule(() -> stopSending(code), GRACE);
    }
    stopped = true;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    channel = (QuicStreamChannel) context.channel();
    channel
        .config()
        .setReadFrames(true)
        .setAllocator(PooledByteBufAllocator.DEFAULT)
        .setRecvByteBufAllocator(BUFFERS);
    if (channel.type() == QuicStreamType.BIDIRECTIONAL) {
      channel.config().setAllowHalfClosure(true);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    var frame = (QuicStreamFrame) message;
    try {
      ended = frame.hasFin();
      ByteBuf data = frame.content();
      if (handler != null && isHeard() && data.isReadable()) {
        handler.onData(data.nioBuffer());
      }
      if (handler != null && isHeard() && ended) {
        handler.onEnd();
      }
    } finally {
      frame.release();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof QuicStreamResetException reset) {
      ended = true;
      try {
        if (handler != null && isHeard()) {
          handler.onReset(reset.applicationProtocolCode());
        }
      } catch (RuntimeException e) {
        link.crash(e);
      }
    } else if (!(cause instanceof ClosedChannelException) && link.isOpen()) {
      link.crash(cause);
    }
  }

  private boolean isHeard() {
    return !stopped && link.isOpen();
  }

  private void stopSending(int code) {
    if (!ended && channel != null) {
      channel.shutdownInput(code);
      link.loseSlot();
    }
  }
}

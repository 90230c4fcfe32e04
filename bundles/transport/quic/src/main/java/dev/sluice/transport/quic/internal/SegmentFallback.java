package dev.sluice.transport.quic.internal;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.unix.Errors;
import io.netty.channel.unix.SegmentedDatagramPacket;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sends datagrams one by one once the kernel has refused to segment them, as it does over IPsec.
 * Netty would drop that error and go on offering segments. QUIC repeats what was lost meanwhile.
 */
final class SegmentFallback extends ChannelOutboundHandlerAdapter {
  private static final Set<Integer> EIO_AND_EINVAL = Set.of(-5, -22);

  private final ChannelFutureListener refusalWatch = written -> noteRefusal(written.cause());
  private boolean refused;

  @Override
  public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
    if (!(message instanceof SegmentedDatagramPacket packet)) {
      context.write(message, promise);
    } else if (!refused) {
      context.write(packet, promise.unvoid().addListener(refusalWatch));
    } else {
      ByteBuf rest = packet.content();
      while (rest.readableBytes() > packet.segmentSize()) {
        context.write(
            new DatagramPacket(rest.readRetainedSlice(packet.segmentSize()), packet.recipient()));
      }
      context.write(new DatagramPacket(rest, packet.recipient()), promise);
    }
  }

  private void noteRefusal(@Nullable Throwable failure) {
    refused |=
        failure instanceof Errors.NativeIoException refusal
            && EIO_AND_EINVAL.contains(refusal.expectedErr());
  }
}

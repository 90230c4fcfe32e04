package dev.sluice.transport.quic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.unix.Errors;
import io.netty.channel.unix.SegmentedDatagramPacket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class SegmentFallbackTest {
  @Test
  void datagramsGoOneByOneOnceTheKernelHasRefusedSegments() {
    // Netty's errors take their texts from its native library.
    Epoll.ensureAvailability();
    var kernel =
        new ChannelOutboundHandlerAdapter() {
          @Override
          public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
            if (message instanceof SegmentedDatagramPacket) {
              promise.setFailure(new Errors.NativeIoException("sendmmsg", -5));
            } else {
              context.write(message, promise);
            }
          }
        };
    var socket = new EmbeddedChannel(kernel, new SegmentFallback());
    for (String text : List.of("lost", "abcdefgh")) {
      socket.writeAndFlush(
          new SegmentedDatagramPacket(
              Unpooled.copiedBuffer(text, UTF_8),
              3,
              new InetSocketAddress(InetAddress.getLoopbackAddress(), 1)));
    }
    assertThat(socket.outboundMessages())
        .map(sent -> ((DatagramPacket) sent).content().toString(UTF_8))
        .containsExactly("abc", "def", "gh");
  }
}

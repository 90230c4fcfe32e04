package dev.sluice.itests.benchmarks;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.stream.ByteStreams;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.handler.codec.quic.DefaultQuicStreamFrame;
import io.netty.handler.codec.quic.EpollQuicUtils;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicChannelOption;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamFrame;
import io.netty.handler.codec.quic.QuicStreamType;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Netty's QUIC alone, with epoll, GSO and GRO: a stream for each message, and a byte back once
 * verified.
 */
final class BareQuicEntities {
  private final EventLoopGroup loops =
      new MultiThreadIoEventLoopGroup(2, EpollIoHandler.newFactory());
  private final Queue<CompletableFuture<Void>> unanswered = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<Channel> replies = new CompletableFuture<>();
  private final int datagram;

  private BareQuicEntities(int datagram) {
    this.datagram = datagram;
  }

  static double rate(int size, int datagram) throws Exception {
    var bare = new BareQuicEntities(datagram);
    TlsIdentity identity = Benchmarks.identity();
    QuicChannel connection = bare.connect(identity, bare.listen(identity));
    byte[] payload = Entities.payload(size);
    return ClosedLoop.rate(Entities.inFlight(size), () -> bare.send(connection, payload));
  }

  private InetSocketAddress listen(TlsIdentity identity) throws InterruptedException {
    ChannelHandler streams =
        new ChannelInitializer<QuicStreamChannel>() {
          @Override
          protected void initChannel(QuicStreamChannel stream) {
            if (stream.type() == QuicStreamType.BIDIRECTIONAL) {
              replies.complete(stream);
            } else {
              stream.config().setReadFrames(true);
              stream.pipeline().addLast(new Verifier());
            }
          }
        };
    ChannelHandler codec =
        tune(new QuicServerCodecBuilder())
            .sslContext(
                QuicSslContextBuilder.forServer(
                        identity.key().toFile(), null, identity.certificate().toFile())
                    .applicationProtocols("bare")
                    .build())
            .option(
                QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR,
                EpollQuicUtils.newSegmentedAllocator(65_000 / datagram))
            .streamHandler(streams)
            .build();
    return (InetSocketAddress) socket(codec).localAddress();
  }

  private QuicChannel connect(TlsIdentity identity, InetSocketAddress server) throws Exception {
    QuicSslContext tls =
        QuicSslContextBuilder.forClient()
            .trustManager(identity.authority().toFile())
            .applicationProtocols("bare")
            .build();
    ChannelHandler codec =
        tune(new QuicClientCodecBuilder())
            .sslEngineProvider(
                channel -> tls.newEngine(channel.alloc(), "localhost", server.getPort()))
            .build();
    QuicChannel connection =
        QuicChannel.newBootstrap(socket(codec))
            .option(
                QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR,
                EpollQuicUtils.newSegmentedAllocator(65_000 / datagram))
            .handler(new ChannelInboundHandlerAdapter())
            .remoteAddress(server)
            .connect()
            .get();
    ChannelHandler answers =
        new SimpleChannelInboundHandler<ByteBuf>() {
          @Override
          protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
            for (int i = bytes.readableBytes(); i > 0; i--) {
              unanswered.remove().complete(null);
            }
          }
        };
    connection
        .createStream(QuicStreamType.BIDIRECTIONAL, answers)
        .get()
        .writeAndFlush(Unpooled.wrappedBuffer(new byte[1]));
    replies.join();
    return connection;
  }

  private CompletableFuture<Void> send(QuicChannel connection, byte[] payload) {
    var answered = new CompletableFuture<Void>();
    unanswered.add(answered);
    ByteBuf message = connection.alloc().directBuffer(Entities.CHECKSUM_BYTES + payload.length);
    message.writeBytes(Entities.sha256().digest(payload)).writeBytes(payload);
    connection
        .createStream(QuicStreamType.UNIDIRECTIONAL, null)
        .addListener(
            made ->
                ((Channel) made.get()).writeAndFlush(new DefaultQuicStreamFrame(message, true)));
    return answered;
  }

  private <B extends QuicCodecBuilder<B>> B tune(B codec) {
    return codec
        .maxSendUdpPayloadSize(datagram)
        .maxRecvUdpPayloadSize(datagram)
        .initialMaxData(16 << 20)
        .initialMaxStreamDataUnidirectional(4 << 20)
        .initialMaxStreamDataBidirectionalLocal(4 << 20)
        .initialMaxStreamDataBidirectionalRemote(4 << 20)
        .initialMaxStreamsUnidirectional(1024)
        .initialMaxStreamsBidirectional(1);
  }

  private Channel socket(ChannelHandler codec) throws InterruptedException {
    return new Bootstrap()
        .group(loops)
        .channel(EpollDatagramChannel.class)
        .option(EpollChannelOption.UDP_GRO, true)
        .option(
            ChannelOption.RECVBUF_ALLOCATOR,
            new FixedRecvByteBufAllocator(64 * 1024).maxMessagesPerRead(64))
        .option(ChannelOption.SO_RCVBUF, 8 << 20)
        .option(ChannelOption.SO_SNDBUF, 8 << 20)
        .handler(codec)
        .bind(InetAddress.getLoopbackAddress(), 0)
        .sync()
        .channel();
  }

  private final class Verifier extends SimpleChannelInboundHandler<QuicStreamFrame> {
    private final MessageDigest sha256 = Entities.sha256();
    private final ByteBuffer checksum = ByteBuffer.allocate(Entities.CHECKSUM_BYTES);

    @Override
    protected void channelRead0(ChannelHandlerContext context, QuicStreamFrame frame) {
      ByteBuffer data = frame.content().nioBuffer();
      checksum.put(ByteStreams.take(data, checksum.remaining()));
      sha256.update(data);
      if (frame.hasFin() && Arrays.equals(sha256.digest(), checksum.array())) {
        replies.join().writeAndFlush(Unpooled.wrappedBuffer(new byte[1]));
      }
    }
  }
}

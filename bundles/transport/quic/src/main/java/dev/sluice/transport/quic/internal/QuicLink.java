package dev.sluice.transport.quic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.LinkStream;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicConnectionCloseEvent;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamLimitChangedEvent;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/** One connection, from its handshake to its last event. */
final class QuicLink extends ChannelInboundHandlerAdapter implements Link {
  private static final Logger LOG = System.getLogger(QuicLink.class.getName());
  private static final int NO_ERROR = 0;
  private static final int INTERNAL_ERROR = 1;

  /** Leaves the closing frame room in the smallest packet, at three bytes a character. */
  private static final int MAX_REASON = 360;

  private final QuicChannel channel;
  private final HostPort remote;
  private final LinkSettings settings;
  private final Function<Link, Link.Handler> accept;
  private final Outbox outbox;
  private final Set<Future<?>> timers = new HashSet<>();
  private final CompletableFuture<Link> opened = new CompletableFuture<>();
  private final CompletableFuture<String> ended = new CompletableFuture<>();
  private Link.@Nullable Handler handler;
  private Optional<String> peerIdentity = Optional.empty();
  private OptionalInt peerCode = OptionalInt.empty();
  private @Nullable String endReason;
  private boolean closing;
  private int lostSlots;

  private QuicLink(
      QuicChannel channel,
      HostPort remote,
      LinkSettings settings,
      Function<Link, Link.Handler> accept) {
    this.channel = channel;
    this.remote = remote;
    this.settings = settings;
    this.accept = accept;
    this.outbox = new Outbox(channel, this);
  }

  /** Takes over a channel whose handshake is still to come, and may take {@code patience}. */
  static QuicLink on(
      QuicChannel channel,
      HostPort remote,
      LinkSettings settings,
      Duration patience,
      Function<Link, Link.Handler> accept) {
    var link = new QuicLink(channel, remote, settings, accept);
    channel.config().setAllocator(PooledByteBufAllocator.DEFAULT);
    channel.pipeline().addLast(link);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              link.closing = true;
              link.execute(link::finish);
            });
    link.schedule(
        () -> {
          if (link.handler == null) {
            link.abort(
                Reasons.ofSilence(patience)
                    + "; is it running, does it answer from this address, and does the firewall let UDP through?");
          }
        },
        patience);
    return link;
  }

  /** Completes once the protocol has taken the link. */
  CompletableFuture<Link> opened() {
    return opened;
  }

  /** Gives the reason after the last event, also if the link never opened. */
  CompletableFuture<String> ended() {
    return ended;
  }

  /** Whether handlers still hear of data, and writes are still taken. */
  boolean isOpen() {
    return !closing;
  }

  @Override
  public void execute(Runnable task) {
    try {
      channel.eventLoop().execute(task);
    } catch (RejectedExecutionException loopHasEnded) {
      GlobalEventExecutor.INSTANCE.execute(task);
    }
  }

  @Override
  public void schedule(Runnable task, Duration delay) {
    if (channel.isOpen()) {
      Future<?> timer =
          channel
              .eventLoop()
              .schedule(
                  () -> runIfOpen(task), TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
      timers.add(timer);
      timer.addListener(done -> timers.remove(timer));
    }
  }

  @Override
  public HostPort remoteAddress() {
    return remote;
  }

  @Override
  public Optional<String> peerIdentity() {
    return peerIdentity;
  }

  @Override
  public LinkStream openOneWay() {
    return new QuicStream(this, outbox, null);
  }

  @Override
  public LinkStream openTwoWay(LinkStream.Handler listener) {
    var stream = new QuicStream(this, outbox, new StreamReader(this, listener));
    outbox.add(stream);
    return stream;
  }

  @Override
  public void close(int code, String reason) {
    closeAfterWrites(true, code, reason);
  }

  /** Closes without an application's code, because the port is closing. */
  void leave() {
    closeAfterWrites(false, NO_ERROR, "the node is shutting down");
  }

  /** Closes without waiting for what is queued. */
  void abort(String reason) {
    closing = true;
    blame(reason);
    execute(() -> closeNow(false, INTERNAL_ERROR, ""));
  }

  /** Closes because the protocol's code threw. */
  void crash(Throwable cause) {
    LOG.log(Level.WARNING, "closing the connection with " + remote, cause);
    abort(StreamException.describe(cause));
  }

  /** Counts a stream whose slot quiche never gives back, and closes rather than starve the peer. */
  void loseSlot() {
    if (++lostSlots >= Math.min(settings.maxIncomingStreams(), Tuning.TWO_WAY_STREAMS)) {
      closeAfterWrites(false, INTERNAL_ERROR, "too many streams went on after they were refused");
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof QuicStreamLimitChangedEvent) {
      outbox.wake();
    } else if (event instanceof SslHandshakeCompletionEvent handshake && handshake.isSuccess()) {
      runIfOpen(this::open);
    } else if (event instanceof QuicConnectionCloseEvent close) {
      if (endReason == null && close.isApplicationClose()) {
        peerCode = OptionalInt.of(close.error());
      }
      blame(Reasons.ofPeer(close, settings));
      // Later, so that what arrived ahead of the close is read first.
      execute(channel::close);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    var incoming = (QuicStreamChannel) message;
    var reader = new StreamReader(this, null);
    var stream = new QuicStream(this, outbox, reader, incoming);
    incoming.pipeline().addLast(reader);
    if (handler != null && !closing) {
      try {
        reader.deliverTo(handler.onStream(stream, stream.isTwoWay()));
      } catch (RuntimeException e) {
        crash(e);
      }
    }
    context.fireChannelRead(incoming);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    // Where the error is fatal, quiche closes the connection itself.
    LOG.log(Level.DEBUG, () -> "QUIC error with " + remote, cause);
    if (cause instanceof SSLException) {
      blame(Reasons.ofHandshake(cause, settings));
    }
  }

  private void open() {
    try {
      var certificate =
          (X509Certificate)
              requireNonNull(channel.sslEngine()).getSession().getPeerCertificates()[0];
      peerIdentity = Optional.of(certificate.getSubjectX500Principal().getName());
    } catch (SSLPeerUnverifiedException anonymous) {
      peerIdentity = Optional.empty();
    }
    handler = accept.apply(this);
    opened.complete(this);
  }

  private void runIfOpen(Runnable task) {
    try {
      if (!closing) {
        task.run();
      }
    } catch (RuntimeException | Error e) {
      crash(e);
    }
  }

  private void closeAfterWrites(boolean application, int code, String reason) {
    if (!closing) {
      closing = true;
      blame(reason);
      outbox.finish(() -> closeNow(application, code, reason));
    }
  }

  private void closeNow(boolean application, int code, String reason) {
    if (channel.isOpen()) {
      byte[] text = reason.substring(0, Math.min(reason.length(), MAX_REASON)).getBytes(UTF_8);
      channel.close(
          application, code, channel.alloc().directBuffer(text.length + 1).writeBytes(text));
    }
  }

  /** The first reason stands. */
  private void blame(String reason) {
    if (endReason == null) {
      endReason = reason;
    }
  }

  private void finish() {
    blame(
        channel.isTimedOut()
            ? Reasons.ofSilence(settings.idleTimeout())
            : "the connection was closed after an error");
    String reason = requireNonNull(endReason);
    List.copyOf(timers).forEach(timer -> timer.cancel(false));
    outbox.abandon(reason);
    try {
      if (handler != null) {
        handler.onClosed(peerCode, reason);
      }
    } finally {
      ended.complete(reason);
    }
  }
}

package dev.sluice.transport.http.internal;

import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.ServerSettings;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.ReferenceCountUtil;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Takes a connection's requests one at a time, and ends it if the client is slow. The channel's
 * thread owns all its state.
 */
final class Connection extends ChannelInboundHandlerAdapter {
  /** The event that asks a connection to close once its reply is out. */
  static final Object DRAIN = new Object();

  private static final Logger LOG = System.getLogger(Connection.class.getName());

  private final Channel channel;
  private final ServerSettings settings;
  private final HttpHandler handler;

  private final Future<?> watchdog;

  /** What was decoded ahead of its turn. Reading pauses meanwhile, which bounds it. */
  private final Deque<HttpObject> pipelined = new ArrayDeque<>();

  private @Nullable Exchange exchange;
  private Deadline nextRequest;
  private boolean served;
  private boolean closing;
  private boolean advancing;

  Connection(Channel channel, ServerSettings settings, HttpHandler handler) {
    this.channel = channel;
    this.settings = settings;
    this.handler = handler;
    nextRequest = new Deadline(settings.timeout());
    nextRequest.start();
    // One slow tick for the connection is cheaper than a timer for each request.
    long tick = Math.max(10, Math.min(1000, settings.timeout().toMillis() / 4));
    watchdog =
        channel.eventLoop().scheduleWithFixedDelay(this::check, tick, tick, TimeUnit.MILLISECONDS);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    pipelined.add((HttpObject) message);
    advance();
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event.equals(DRAIN)) {
      closing = true;
      advance();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    watchdog.cancel(false);
    closing = true;
    if (exchange != null) {
      exchange.abandon();
    }
    discardPipelined();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause.getCause() instanceof SSLException) {
      settings.onRefusal().accept("tls");
    }
    LOG.log(Level.DEBUG, "closing a connection", cause);
    channel.close();
  }

  /** Moves on as far as the current exchange allows. */
  private void advance() {
    if (advancing) {
      return;
    }
    advancing = true;
    try {
      while (step()) {}
    } finally {
      advancing = false;
    }
    channel.config().setAutoRead(pipelined.isEmpty() && (exchange == null || !exchange.isFull()));
  }

  private boolean step() {
    if (exchange != null && exchange.isOver()) {
      closing |= !exchange.keepsAlive();
      exchange = null;
      served = true;
      nextRequest = new Deadline(settings.idle());
      nextRequest.start();
    }
    if (exchange == null && closing) {
      discardPipelined();
      channel.close();
      return false;
    }
    if (pipelined.isEmpty() || (exchange != null && exchange.isReceived())) {
      return false;
    }
    HttpObject message = pipelined.remove();
    try {
      if (message instanceof HttpRequest head) {
        exchange = new Exchange(channel, settings, head, this::advance);
        exchange.start(handler);
      } else if (exchange != null) {
        exchange.receive((HttpContent) message);
      }
    } finally {
      ReferenceCountUtil.release(message);
    }
    return true;
  }

  private void check() {
    if (exchange != null) {
      exchange.checkDeadlines();
    } else if (nextRequest.hasPassed()) {
      if (!served) {
        settings.onRefusal().accept("slow");
      }
      nextRequest.stop();
      channel.close();
    }
  }

  private void discardPipelined() {
    pipelined.forEach(ReferenceCountUtil::release);
    pipelined.clear();
  }
}

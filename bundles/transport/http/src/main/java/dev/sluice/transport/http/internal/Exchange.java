package dev.sluice.transport.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.ServerSettings;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One request on its way to the handler, and its reply. The channel's thread owns its state. */
final class Exchange {
  private static final Logger LOG = System.getLogger(Exchange.class.getName());
  private static final Metadata BODY = Metadata.named("the request");
  private static final int BUFFER = 64 * 1024;

  /** The bytes of a body that earn a client another timeout. A trickle never gets there. */
  private static final int PROGRESS = 16 * 1024;

  private final Channel channel;
  private final ServerSettings settings;
  private final io.netty.handler.codec.http.HttpRequest head;
  private final Runnable onChange;
  private final StreamPipe body;
  private final Deadline receiving;
  private @Nullable Reply reply;
  private int sinceProgress;
  private boolean keepAlive;
  private boolean full;
  private boolean received;
  private boolean replied;

  Exchange(
      Channel channel,
      ServerSettings settings,
      io.netty.handler.codec.http.HttpRequest head,
      Runnable onChange) {
    this.channel = channel;
    this.settings = settings;
    this.head = head;
    this.onChange = onChange;
    boolean sized = head.decoderResult().isSuccess() && !HttpUtil.isTransferEncodingChunked(head);
    body =
        new StreamPipe(sized ? BODY.withLength(HttpUtil.getContentLength(head, 0L)) : BODY, BUFFER);
    keepAlive = HttpUtil.isKeepAlive(head) && head.protocolVersion().isKeepAliveDefault();
    receiving = new Deadline(settings.timeout());
  }

  void start(HttpHandler handler) {
    receiving.start();
    Async.attempt(() -> handler.handle(request()))
        .exceptionally(this::refusal)
        .thenAccept(response -> Reply.onThread(channel, () -> respond(response)));
  }

  void receive(HttpContent content) {
    if (content.decoderResult().isFailure()) {
      stopReceiving("malformed", new HttpException(400, "the body is malformed"));
      return;
    }
    int length = content.content().readableBytes();
    if (reply == null && length > 0) {
      deliver(ByteBuffer.wrap(ByteBufUtil.getBytes(content.content())));
    }
    if (content instanceof LastHttpContent) {
      received = true;
      receiving.stop();
      body.complete();
    }
  }

  void checkDeadlines() {
    if (!full && receiving.hasPassed()) {
      stopReceiving("slow", new HttpException(408, "the body came too slowly"));
      onChange.run();
    }
    if (reply != null && reply.isStalled()) {
      settings.onRefusal().accept("slow");
      cutOff();
    }
  }

  /** The connection is gone. */
  void abandon() {
    var reason = new CancelledException("the client went away");
    body.fail(reason);
    if (reply != null) {
      reply.cancel(reason);
    }
  }

  /** Whether the handler is behind with the body. */
  boolean isFull() {
    return full;
  }

  boolean isReceived() {
    return received;
  }

  boolean isOver() {
    return received && replied;
  }

  boolean keepsAlive() {
    return keepAlive;
  }

  private HttpRequest request() {
    Throwable fault = head.decoderResult().cause();
    if (fault != null) {
      throw malformed(
          fault instanceof TooLongHttpLineException
              ? 414
              : fault instanceof TooLongHttpHeaderException ? 431 : 400);
    }
    URI uri;
    try {
      uri = new URI(head.uri());
    } catch (URISyntaxException e) {
      throw malformed(400);
    }
    if (uri.isOpaque()) {
      throw malformed(400);
    }
    var headers = new HashMap<String, String>();
    for (Map.Entry<String, String> header : head.headers()) {
      headers.merge(
          header.getKey().toLowerCase(Locale.ROOT), header.getValue(), (a, b) -> a + ", " + b);
    }
    if (HttpUtil.is100ContinueExpected(head)) {
      channel.writeAndFlush(
          new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
    }
    return new HttpRequest(
        head.method().name(), uri, Collections.unmodifiableMap(headers), body.stream());
  }

  private HttpException malformed(int status) {
    var refusal = new HttpException(status, "the request is malformed or its head is too long");
    stopReceiving("malformed", refusal);
    return refusal;
  }

  private void deliver(ByteBuffer chunk) {
    sinceProgress += chunk.remaining();
    if (sinceProgress >= PROGRESS) {
      sinceProgress = 0;
      receiving.start();
    }
    CompletableFuture<Void> room = body.write(chunk);
    if (!room.isDone() && !full) {
      full = true;
      room.whenComplete((unused, failure) -> Reply.onThread(channel, this::resume));
    }
  }

  private void resume() {
    full = false;
    if (!received) {
      receiving.start();
    }
    onChange.run();
  }

  private void stopReceiving(String counter, HttpException reason) {
    settings.onRefusal().accept(counter);
    received = true;
    keepAlive = false;
    receiving.stop();
    body.fail(reason);
  }

  private HttpResponse refusal(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    if (cause instanceof HttpException refusal) {
      return text(refusal.status(), StreamException.describe(refusal));
    }
    LOG.log(
        cause instanceof CancelledException ? Level.DEBUG : Level.ERROR, "a request failed", cause);
    return text(500, "internal error");
  }

  private static HttpResponse text(int status, String message) {
    return HttpResponse.of(status)
        .withBody("text/plain; charset=utf-8", (message + "\n").getBytes(UTF_8));
  }

  /**
   * Sends the reply. What is still to come of the request is read and dropped for one more timeout,
   * since closing on unread bytes would reset the connection before the client saw the reply.
   */
  private void respond(HttpResponse response) {
    reply = new Reply(channel, response, settings.timeout());
    if (!received) {
      body.fail(new CancelledException("the request has been answered"));
    }
    reply
        .send(head, keepAlive)
        .whenComplete(
            (unused, failure) ->
                Reply.onThread(
                    channel,
                    () -> {
                      replied = true;
                      if (failure != null) {
                        LOG.log(Level.DEBUG, "a reply was cut off", failure);
                        keepAlive = false;
                        cutOff();
                      }
                      onChange.run();
                    }));
  }

  /** To an HTTP/1.0 client, such as a proxy, an orderly close would be the end of the body. */
  private void cutOff() {
    if (channel.isActive() && !head.protocolVersion().isKeepAliveDefault()) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
    }
    channel.close();
  }
}

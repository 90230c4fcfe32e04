package dev.sluice.transport.http.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.transport.http.HttpResponse;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;

/** Writes a response, asking for each piece of the body once the socket has taken the last. */
final class Reply {
  private static final int PIECE = 64 * 1024;

  private final Channel channel;
  private final HttpResponse response;
  private final ByteStream body;
  private final Deadline writing;

  Reply(Channel channel, HttpResponse response, Duration timeout) {
    this.channel = channel;
    this.response = response;
    body = new ExactLength(response.body());
    writing = new Deadline(timeout);
  }

  /** Runs a task on a channel's thread, or on this one once that has ended. */
  static void onThread(Channel channel, Runnable task) {
    if (channel.eventLoop().inEventLoop()) {
      task.run();
      return;
    }
    try {
      channel.eventLoop().execute(task);
    } catch (RejectedExecutionException e) {
      task.run();
    }
  }

  CompletableFuture<Void> send(HttpRequest request, boolean keepAlive) {
    return Async.attempt(() -> sendAll(request, keepAlive))
        .whenComplete(ByteStreams.cancelOnFailure(body));
  }

  boolean isStalled() {
    return writing.hasPassed();
  }

  void cancel(Throwable reason) {
    body.cancel(reason);
  }

  private CompletableFuture<Void> sendAll(HttpRequest request, boolean keepAlive) {
    if (!channel.isActive()) {
      throw new CancelledException("the client went away");
    }
    var head =
        new DefaultHttpResponse(
            HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(response.status()));
    response.headers().forEach(head.headers()::set);
    HttpUtil.setKeepAlive(head, keepAlive);
    boolean headOnly = request.method().equals(HttpMethod.HEAD);
    OptionalLong length = body.metadata().length();
    if (length.isPresent()) {
      HttpUtil.setContentLength(head, length.getAsLong());
    } else if (!headOnly) {
      // An HTTP/1.0 client knows no chunks: its body ends with the connection.
      HttpUtil.setTransferEncodingChunked(head, request.protocolVersion().isKeepAliveDefault());
    }
    if (headOnly || length.orElse(-1) == 0) {
      // The head alone would look complete, so it waits for the outcome of an empty body.
      CompletableFuture<?> ended = headOnly ? completedFuture(null) : body.read(1);
      return ended.thenCompose(unused -> sendHeadAlone(head));
    }
    channel.write(head);
    if (length.isEmpty()) {
      channel.flush();
    }
    var unsent = new AtomicLong(length.orElse(Long.MAX_VALUE));
    return Async.repeat(() -> body.read(PIECE).thenCompose(piece -> sendPiece(piece, unsent)));
  }

  private CompletableFuture<Void> sendHeadAlone(DefaultHttpResponse head) {
    body.cancel(new CancelledException("the reply has no body"));
    channel.write(head);
    return flush(LastHttpContent.EMPTY_LAST_CONTENT);
  }

  /** A short body of known length leaves with its head, in one TLS record and one system call. */
  private CompletableFuture<Boolean> sendPiece(Optional<ByteBuffer> piece, AtomicLong unsent) {
    var bytes = piece.map(Unpooled::wrappedBuffer).orElse(Unpooled.EMPTY_BUFFER);
    boolean more = piece.isPresent() && unsent.addAndGet(-bytes.readableBytes()) > 0;
    return flush(more ? new DefaultHttpContent(bytes) : new DefaultLastHttpContent(bytes))
        .thenApply(unused -> more);
  }

  private CompletableFuture<Void> flush(Object content) {
    var taken = new CompletableFuture<Void>();
    writing.start();
    channel
        .writeAndFlush(content)
        .addListener(
            write -> {
              writing.stop();
              if (write.isSuccess()) {
                taken.complete(null);
              } else {
                taken.completeExceptionally(write.cause());
              }
            });
    return taken;
  }
}

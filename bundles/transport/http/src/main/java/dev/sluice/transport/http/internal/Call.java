package dev.sluice.transport.http.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.security.cert.CertificateException;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response, which may come while the request is still being sent. A success is
 * complete only once the server has had all of the request. The line's thread owns the state.
 */
final class Call implements Lines.Line.User {
  private static final int PIECE = 64 * 1024;

  private final HttpRequest request;
  private final ClientSettings settings;
  private final Route route;
  private final Lines lines;
  private final ByteStream body;
  private final long length;
  private final DefaultHttpRequest head;
  private final CompletableFuture<HttpResponse> result = new CompletableFuture<>();
  private final StreamPipe reply;

  /** It runs while nothing but the server is waited for. */
  private final Deadline deadline;

  private final CompletableFuture<Void> over = new CompletableFuture<>();
  private volatile @Nullable Throwable cut;
  private volatile CompletableFuture<Void> timer = new CompletableFuture<>();
  private volatile boolean awaitingBody;
  private volatile boolean awaitingReader;
  private Lines.@Nullable Line line;
  private @Nullable HttpResponse response;
  private long written;
  private boolean reused;
  private boolean keepsAlive;
  private boolean sent;
  private boolean received;

  private Call(HttpRequest request, ClientSettings settings, Route route, Lines lines) {
    this.request = request;
    this.settings = settings;
    this.route = route;
    this.lines = lines;
    this.body = new ExactLength(request.body());
    this.length = request.body().metadata().length().orElse(-1);
    this.deadline = new Deadline(settings.timeout());
    this.reply = new StreamPipe(Metadata.named("the reply of " + server()), ByteStream.CREDIT);
    this.head = head();
  }

  static CompletableFuture<HttpResponse> send(
      HttpRequest request, ClientSettings settings, Route route, Lines lines) {
    var call = new Call(request, settings, route, lines);
    call.result.whenComplete(
        (response, failure) -> Optional.ofNullable(failure).ifPresent(call::fail));
    call.over.thenRun(() -> call.timer.cancel(false));
    call.reply.cancelled().thenAccept(call::fail);
    // An empty body has no last byte to hold back, so the whole request waits for its outcome.
    CompletableFuture<?> ready = call.length == 0 ? call.body.read(1) : completedFuture(null);
    ready.whenComplete((unused, failure) -> call.begin(failure));
    return call.result;
  }

  private void begin(@Nullable Throwable failure) {
    if (failure != null) {
      fail(failure);
      return;
    }
    deadline.start();
    watch();
    lines.takeIdle(route).ifPresentOrElse(idle -> use(idle, true), this::dial);
  }

  private void dial() {
    CompletableFuture<Lines.Line> opening = lines.open(route);
    over.thenRun(() -> opening.cancel(false));
    opening.whenComplete(
        (opened, failure) -> {
          if (failure == null) {
            use(opened, false);
          } else {
            fail(unreachable(failure));
          }
        });
  }

  private void use(Lines.Line given, boolean wasIdle) {
    Reply.onThread(
        given.channel,
        () -> {
          Optional.ofNullable(given.expiry).ifPresent(timer -> timer.cancel(false));
          if (wasIdle && !given.channel.isActive()) {
            dial();
            return;
          }
          line = given;
          reused = wasIdle;
          given.user = this;
          over.thenRun(() -> Reply.onThread(given.channel, () -> release(given)));
          if (!over.isDone()) {
            given.channel.write(head);
            upload(given);
          }
        });
  }

  private void upload(Lines.Line to) {
    awaitingBody = true;
    CompletableFuture<Optional<ByteBuffer>> next = Async.attempt(() -> body.read(PIECE));
    if (!next.isDone()) {
      to.channel.flush();
    }
    next.whenCompleteAsync(
        (piece, failure) -> {
          deadline.start();
          awaitingBody = false;
          if (failure != null) {
            fail(failure);
          } else if (to.user == this) {
            write(to, piece);
          }
        },
        to.channel.eventLoop());
  }

  private void write(Lines.Line to, Optional<ByteBuffer> piece) {
    ByteBuf bytes = piece.map(Unpooled::wrappedBuffer).orElse(Unpooled.EMPTY_BUFFER);
    written += bytes.readableBytes();
    // The server may answer and hang up as soon as it has the declared length.
    boolean last = piece.isEmpty() || written == length;
    HttpContent content = last ? new DefaultLastHttpContent(bytes) : new DefaultHttpContent(bytes);
    to.channel
        .writeAndFlush(content)
        .addListener(
            done -> {
              // After a failure, what the server has said before it hung up is still read.
              if (done.isSuccess() && !last) {
                upload(to);
              } else if (done.isSuccess()) {
                sent = true;
                advance();
              }
            });
  }

  @Override
  public void read(Object message) {
    deadline.start();
    if (!(message instanceof HttpObject part) || part.decoderResult().isFailure()) {
      lost(new IOException("its answer is not HTTP, or is cut off"));
      return;
    }
    if (message instanceof io.netty.handler.codec.http.HttpResponse start
        && start.status().code() >= 200) {
      var headers = new HashMap<String, String>();
      start
          .headers()
          .forEach(
              header ->
                  headers.merge(
                      header.getKey().toLowerCase(Locale.ROOT),
                      header.getValue(),
                      (a, b) -> a + ", " + b));
      keepsAlive = HttpUtil.isKeepAlive(start);
      response =
          new HttpResponse(start.status().code(), Collections.unmodifiableMap(headers), download());
    }
    if (message instanceof HttpContent content && response != null && !over.isDone()) {
      received = content instanceof LastHttpContent;
      take(ByteBuffer.wrap(ByteBufUtil.getBytes(content.content())));
    }
    advance();
  }

  private void take(ByteBuffer bytes) {
    Lines.Line from = requireNonNull(line);
    CompletableFuture<Void> room = Async.attempt(() -> reply.write(bytes));
    if (!room.isDone() && !awaitingReader) {
      awaitingReader = true;
      from.channel.config().setAutoRead(false);
      room.thenRunAsync(
          () -> {
            deadline.start();
            awaitingReader = false;
            if (from.user == this) {
              from.channel.config().setAutoRead(true);
            }
          },
          from.channel.eventLoop());
    }
  }

  private void advance() {
    HttpResponse answer = response;
    if (answer == null) {
      return;
    }
    boolean mayEnd = sent || !answer.isSuccess();
    if (received && mayEnd) {
      over.complete(null);
      reply.complete();
    }
    if (mayEnd || settings.likeCurl()) {
      result.complete(answer);
    }
  }

  @Override
  public void lost(Throwable cause) {
    Lines.Line broken = requireNonNull(line);
    broken.user = null;
    broken.channel.close();
    if (response == null
        && reused
        && length == 0
        && Set.of("GET", "HEAD").contains(request.method())) {
      // The server closed an idle connection just as it was used again.
      sent = false;
      dial();
    } else {
      fail(
          result.isDone()
              ? new IOException("the reply of " + server() + " was cut off", cause)
              : unreachable(cause));
    }
  }

  /** Any thread may call. What came before a cut is read first. */
  private void fail(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    if (!over.isDone()) {
      cut = cut == null ? cause : cut;
      over.complete(null);
      result.completeExceptionally(cause);
      reply.complete();
      request.body().cancel(cause);
    }
  }

  private void release(Lines.Line used) {
    if (used.user == this) {
      used.user = null;
      if (sent && received && keepsAlive && used.channel.isActive()) {
        used.channel.config().setAutoRead(true);
        lines.keep(route, used);
      } else {
        request.body().cancel(new CancelledException("the server took no more of the body"));
        used.channel.close();
      }
    }
  }

  private ByteStream download() {
    return new ForwardingStream(reply.stream()) {
      @Override
      public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
        return inner
            .read(credit)
            .thenCompose(
                chunk -> {
                  Throwable failure = cut;
                  return chunk.isEmpty() && failure != null
                      ? failedFuture(failure)
                      : completedFuture(chunk);
                });
      }
    };
  }

  private void watch() {
    if (deadline.hasPassed() && !awaitingBody && !awaitingReader) {
      fail(
          new HttpTimeoutException(
              result.isDone()
                  ? "the reply of " + server() + " stalled"
                  : server() + " did not answer within " + settings.timeout().toMillis() + " ms"));
    } else if (!over.isDone()) {
      timer = Async.after(settings.timeout().dividedBy(8));
      timer.thenRun(this::watch);
    }
  }

  private DefaultHttpRequest head() {
    URI uri = URI.create(request.uri().toASCIIString());
    boolean viaProxy = route.proxy().isPresent() && !route.secure();
    String target =
        (viaProxy ? "http://" + server() : "")
            + (uri.getRawPath().isEmpty() ? "/" : uri.getRawPath())
            + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery());
    var start =
        new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.valueOf(request.method()), target);
    start.headers().set("host", server()).set("user-agent", "Sluice");
    request.headers().forEach(start.headers()::set);
    route
        .proxyAuthorization()
        .filter(value -> viaProxy)
        .ifPresent(value -> start.headers().set("proxy-authorization", value));
    if (length < 0) {
      HttpUtil.setTransferEncodingChunked(start, true);
    } else if (length > 0 || !Set.of("GET", "HEAD").contains(request.method())) {
      HttpUtil.setContentLength(start, length);
    }
    return start;
  }

  private Throwable unreachable(Throwable failure) {
    Throwable thrown = StreamException.unwrap(failure);
    Throwable cause =
        thrown instanceof DecoderException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    String reason = StreamException.describe(cause);
    if (StreamException.find(cause, CertificateException.class).isPresent()) {
      String why =
          reason.contains("PKIX path building") ? "no trusted authority signed it" : reason;
      return new SSLPeerUnverifiedException(
              "the certificate of " + server() + " is refused: " + why)
          .initCause(cause);
    }
    if (cause instanceof UnknownHostException) {
      reason = "unknown host";
    } else if (cause instanceof ConnectException && reason.startsWith("Connection refused")) {
      reason = "connection refused";
    } else if (cause.getClass().getSimpleName().equals("NotSslRecordException")) {
      reason = "it does not speak TLS";
    }
    return new IOException(
        "cannot reach "
            + server()
            + route.proxy().map(any -> " through the proxy " + route.firstHop()).orElse("")
            + ": "
            + reason,
        cause);
  }

  private String server() {
    URI uri = request.uri();
    return uri.getPort() < 0 ? uri.getHost() : uri.getHost() + ":" + uri.getPort();
  }
}

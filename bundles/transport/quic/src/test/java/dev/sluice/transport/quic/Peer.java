package dev.sluice.transport.quic;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/** One end of a link, which records all that it hears. */
final class Peer implements Link.Handler {
  final CompletableFuture<Link> link = new CompletableFuture<>();
  final CompletableFuture<String> closed = new CompletableFuture<>();
  private final BlockingQueue<Heard> streams = new LinkedBlockingQueue<>();

  static <T> T get(CompletableFuture<T> future) {
    return Async.await(future.copy().orTimeout(20, TimeUnit.SECONDS));
  }

  Link.Handler accept(Link accepted) {
    link.complete(accepted);
    return this;
  }

  /** Runs a call on the link's thread. */
  <T> T call(Function<Link, T> call) {
    return get(CompletableFuture.supplyAsync(() -> call.apply(get(link)), get(link)));
  }

  void run(Consumer<Link> action) {
    get(CompletableFuture.runAsync(() -> action.accept(get(link)), get(link)));
  }

  Heard next() throws InterruptedException {
    return requireNonNull(streams.poll(20, TimeUnit.SECONDS), "no stream came");
  }

  @Override
  public LinkStream.Handler onStream(LinkStream stream, boolean twoWay) {
    var heard = new Heard(stream);
    streams.add(heard);
    return heard;
  }

  @Override
  public void onClosed(OptionalInt code, String reason) {
    closed.complete((code.isPresent() ? code.getAsInt() + ": " : "") + reason);
  }

  /** What one stream brought. */
  static final class Heard implements LinkStream.Handler {
    final LinkStream stream;
    final CompletableFuture<byte[]> ended = new CompletableFuture<>();
    final CompletableFuture<Long> reset = new CompletableFuture<>();
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    Heard(LinkStream stream) {
      this.stream = stream;
    }

    @Override
    public void onData(ByteBuffer data) {
      var copy = new byte[data.remaining()];
      data.get(copy);
      bytes.writeBytes(copy);
    }

    @Override
    public void onEnd() {
      ended.complete(bytes.toByteArray());
    }

    @Override
    public void onReset(long code) {
      reset.complete(code);
    }
  }
}

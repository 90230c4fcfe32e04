package dev.sluice.testkit;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One end of a link, which notes the first stream that the peer opens and how the link closes. */
final class LinkEnd implements Link.Handler, LinkStream.Handler {
  final CompletableFuture<Link> link = new CompletableFuture<>();
  final CompletableFuture<LinkStream> opened = new CompletableFuture<>();
  final CompletableFuture<byte[]> received = new CompletableFuture<>();
  final CompletableFuture<Long> reset = new CompletableFuture<>();
  final CompletableFuture<OptionalInt> closed = new CompletableFuture<>();
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  Link.Handler accept(Link made) {
    link.complete(made);
    return this;
  }

  /** Calls the link on its own thread. */
  <T> T call(Function<Link, T> call) {
    Link open = Checks.get(link);
    return Checks.get(CompletableFuture.supplyAsync(() -> call.apply(open), open));
  }

  @Override
  public LinkStream.Handler onStream(LinkStream stream, boolean twoWay) {
    opened.complete(stream);
    return this;
  }

  @Override
  public void onClosed(OptionalInt code, String reason) {
    closed.complete(code);
  }

  @Override
  public void onData(ByteBuffer data) {
    bytes.writeBytes(ByteStreams.toArray(data));
  }

  @Override
  public void onEnd() {
    received.complete(bytes.toByteArray());
  }

  @Override
  public void onReset(long code) {
    reset.complete(code);
  }
}

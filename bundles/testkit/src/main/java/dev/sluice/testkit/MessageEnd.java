package dev.sluice.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One end of a message transport, which keeps what it hears for a test on another thread. */
final class MessageEnd implements Peer.Handler {
  record Message(Peer from, List<String> frames) {}

  final MessageLoop loop;
  final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
  final CompletableFuture<Peer> peer = new CompletableFuture<>();
  final CompletableFuture<Peer> drained = new CompletableFuture<>();
  final CompletableFuture<Peer.Ending> ending = new CompletableFuture<>();
  final CompletableFuture<String> reason = new CompletableFuture<>();

  /** Why this end first refused a peer. */
  final CompletableFuture<String> refusal = new CompletableFuture<>();

  MessageEnd(MessageLoop loop) {
    this.loop = loop;
  }

  @Override
  public void connected(Peer other) {
    peer.complete(other);
  }

  @Override
  public void received(Peer from, List<byte[]> frames) {
    messages.add(
        new Message(from, frames.stream().map(frame -> new String(frame, UTF_8)).toList()));
  }

  @Override
  public void drained(Peer other) {
    drained.complete(other);
  }

  @Override
  public void closed(Peer other, Peer.Ending how, String why) {
    ending.complete(how);
    reason.complete(why);
    if (how == Peer.Ending.REFUSED) {
      refusal.complete(why);
    }
  }

  MessageAddress listen(MessageAddress address, SocketSettings settings) throws IOException {
    return loop.listen(address, settings, this);
  }

  Message next() {
    return Checks.get(Async.blocking(messages::take));
  }

  void send(List<String> frames) {
    withPeer(other -> other.send(bytes(frames)));
  }

  void reply(Message to, List<String> frames) {
    loop.execute(() -> to.from.send(bytes(frames)));
  }

  void withPeer(Consumer<Peer> action) {
    Peer other = Checks.get(peer);
    loop.execute(() -> action.accept(other));
  }

  /** Returns once it holds, so that nothing sent afterwards can overtake it. */
  void pause(boolean paused) {
    Peer other = Checks.get(peer);
    Checks.get(CompletableFuture.runAsync(() -> other.pause(paused), loop));
  }

  <T> T call(Supplier<T> question) {
    return Checks.get(CompletableFuture.supplyAsync(question, loop));
  }

  private static List<byte[]> bytes(List<String> frames) {
    return frames.stream().map(frame -> frame.getBytes(UTF_8)).toList();
  }
}

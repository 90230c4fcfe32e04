package dev.sluice.protocol.hyprstream.internal.client;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings.Role;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A publisher's connection, which its loop owns. Nothing acknowledges a message, so a connection
 * that breaks fails the stream, and only one that the proxy closes after our last counts as read.
 */
final class Uplink implements Peer.Handler {
  private static final Duration RENEWAL = Duration.ofMinutes(1);

  final CompletableFuture<Void> finished = new CompletableFuture<>();

  private final Line line;
  private final Supplier<byte[]> registration;
  private final Duration timeout;
  private final Duration heartbeat;
  private final Duration renewal;
  private final List<List<byte[]>> early = new ArrayList<>();
  private final List<CompletableFuture<Void>> waiting = new ArrayList<>();
  private final long started = System.nanoTime();
  private @Nullable Peer peer;
  private long progressed = started;
  private long registered = started;
  private boolean ending;

  Uplink(Line line, Options options, Supplier<byte[]> registration) {
    this.line = line;
    this.registration = registration;
    timeout = options.get(ClientOptions.TIMEOUT);
    heartbeat = options.get(ClientOptions.HEARTBEAT);
    renewal = Collections.min(List.of(RENEWAL, options.get(ClientOptions.LIFETIME).dividedBy(4)));
  }

  void start(Runnable onSilence) {
    line.connect(Role.PUSH, this);
    line.loop().execute(() -> tick(onSilence));
  }

  void transmit(List<byte[]> frames) {
    if (peer == null) {
      early.add(frames);
    } else {
      peer.send(frames);
    }
  }

  /** Completes a future once all that was transmitted has left. */
  void whenDrained(CompletableFuture<Void> room) {
    waiting.add(room);
    if (finished.isDone() || (peer != null && peer.backlog() == 0)) {
      release();
    }
  }

  void finish() {
    ending = true;
    if (peer != null) {
      peer.finish();
    }
  }

  @Override
  public void connected(Peer proxy) {
    peer = proxy;
    register(proxy);
    early.forEach(proxy::send);
    early.clear();
    if (ending) {
      proxy.finish();
    }
  }

  @Override
  public void drained(Peer proxy) {
    progressed = System.nanoTime();
    release();
  }

  @Override
  public void closed(Peer proxy, Peer.Ending how, String reason) {
    if (ending && how == Peer.Ending.FINISHED) {
      finished.complete(null);
      release();
    } else if (peer == null
        && how == Peer.Ending.LOST
        && line.loop().isOpen()
        && !Line.passed(Line.FIRST_CONTACT, started)) {
      line.loop().schedule(Line.TICK, () -> line.connect(Role.PUSH, this));
    } else {
      fail(reason);
    }
  }

  private void tick(Runnable onSilence) {
    if (!line.loop().isOpen()) {
      fail("the transport has stopped");
    } else if (peer != null && (ending || peer.backlog() > 0)) {
      if (Line.passed(timeout, progressed)) {
        fail("nothing was taken for %d s; has the subscriber gone?".formatted(timeout.toSeconds()));
      }
    } else if (peer != null && Line.passed(renewal, registered)) {
      register(peer);
    } else if (peer != null
        && Line.passed(Collections.min(List.of(heartbeat, timeout.dividedBy(2))), progressed)) {
      onSilence.run();
    }
    if (!finished.isDone()) {
      line.loop().schedule(Line.TICK, () -> tick(onSilence));
    }
  }

  private void register(Peer proxy) {
    registered = System.nanoTime();
    proxy.send(List.of(registration.get()));
  }

  private void fail(String reason) {
    finished.completeExceptionally(line.failure(reason));
    if (peer != null) {
      peer.close();
    }
    release();
  }

  private void release() {
    List<CompletableFuture<Void>> rooms = List.copyOf(waiting);
    waiting.clear();
    for (CompletableFuture<Void> room : rooms) {
      if (finished.isCompletedExceptionally()) {
        finished.whenComplete((unused, failure) -> room.completeExceptionally(failure));
      } else {
        room.complete(null);
      }
    }
  }
}

package dev.sluice.protocol.hyprstream.internal.client;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings.Role;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A publisher's connection, which its loop owns. Nothing acknowledges a message, so after a break
 * it connects again and repeats the latest ones. Only a connection that the proxy closes after our
 * last counts as read.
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
  private final Replay replay = new Replay();
  private final long started = System.nanoTime();
  private @Nullable Peer peer;
  private long progressed = started;
  private long registered = started;
  private long lost = started;
  private boolean reached;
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
    if (finished.isDone()) {
      return;
    }
    if (peer == null) {
      early.add(frames);
    } else {
      peer.send(frames);
      replay.add(frames);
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
    if (finished.isDone()) {
      proxy.close();
      return;
    }
    peer = proxy;
    reached = true;
    register(proxy);
    replay.sendTo(proxy);
    early.forEach(this::transmit);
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
    boolean turnedAway = how == Peer.Ending.REFUSED && reason.contains(Wire.STOPPING);
    lost = peer == null || turnedAway ? lost : System.nanoTime();
    peer = null;
    if (ending && how == Peer.Ending.FINISHED) {
      finished.complete(null);
      replay.clear();
      release();
    } else if (how == Peer.Ending.REFUSED && !turnedAway) {
      fail(reason.contains(Wire.STOPPED) ? line.outage(reason) : line.failure(reason));
    } else if (finished.isDone()
        || !line.loop().isOpen()
        || Line.passed(reached ? timeout : Line.FIRST_CONTACT, lost)) {
      fail(line.outage(reason));
    } else {
      line.loop().schedule(Line.TICK, () -> line.connect(Role.PUSH, this));
    }
  }

  private void tick(Runnable onSilence) {
    if (!line.loop().isOpen()) {
      fail(line.outage("the transport has stopped"));
    } else if (peer != null && (ending || peer.backlog() > 0)) {
      if (Line.passed(timeout, progressed)) {
        fail(
            line.outage(
                "nothing was taken for %d s; has the subscriber gone?"
                    .formatted(timeout.toSeconds())));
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

  private void fail(StreamException reason) {
    finished.completeExceptionally(reason);
    replay.clear();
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

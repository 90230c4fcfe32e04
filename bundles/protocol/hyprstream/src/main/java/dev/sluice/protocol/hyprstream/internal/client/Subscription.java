package dev.sluice.protocol.hyprstream.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings.Role;
import dev.sluice.protocol.hyprstream.GapException;
import dev.sluice.protocol.hyprstream.StreamKeys;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.Subscriber;
import dev.sluice.protocol.hyprstream.internal.Platform;
import dev.sluice.protocol.hyprstream.internal.proxy.ProxyOptions;
import dev.sluice.protocol.hyprstream.internal.wire.Chain;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A subscriber, which its loop owns. After a lost connection or a gap it asks for the proxy's
 * buffer again, and the chain skips what it has had.
 */
final class Subscription implements Subscriber, Peer.Handler {
  private static final int WINDOW = 256 * 1024;

  private final Platform platform;
  private final Line line;
  private final StreamKeys keys;
  private final Chain chain;
  private final Duration timeout;
  private final Duration gapTimeout;
  private final Optional<Line> resumes;
  private final long started = System.nanoTime();
  private List<StreamPayload> verified = new ArrayList<>();
  private @Nullable CompletableFuture<List<StreamPayload>> reader;
  private @Nullable Peer peer;

  /** What a reader gets once it has had all that was verified. */
  private @Nullable RuntimeException end;

  private byte[] resumedFrom = {};
  private long unread;
  private long progressed = started;
  private long gapSince;
  private long asked = started;
  private long forged;
  private boolean gap;
  private boolean reached;

  Subscription(Platform platform, Line line, StreamKeys keys, Options options) {
    this.platform = platform;
    this.line = line;
    this.keys = keys;
    chain = new Chain(platform.wire(), platform.crypto(), keys);
    timeout = options.get(ClientOptions.TIMEOUT);
    gapTimeout = options.get(ClientOptions.GAP_TIMEOUT);
    resumes =
        options.find(ClientOptions.RESUMES).map(at -> line.to(ProxyOptions.located(at, options)));
  }

  void start() {
    line.connect(Role.SUB, this);
    line.loop().execute(this::tick);
  }

  @Override
  public CompletableFuture<List<StreamPayload>> receive() {
    var next = new CompletableFuture<List<StreamPayload>>();
    line.loop()
        .execute(
            () -> {
              reader = next;
              deliver();
            });
    return next;
  }

  @Override
  public void close() {
    line.loop().execute(() -> stop(new CancelledException("the subscriber was closed")));
  }

  @Override
  public void connected(Peer proxy) {
    peer = proxy;
    reached = true;
    if (end == null) {
      proxy.pause(unread >= WINDOW);
      subscribe(proxy);
      subscribe(proxy, chain.head().length == 0 ? Wire.NOTICES : Wire.NOTICES_MIDWAY);
    } else {
      proxy.close();
    }
  }

  @Override
  public void received(Peer proxy, List<byte[]> frames) {
    Optional<String> notice = Wire.noticeIn(frames);
    if (notice.isPresent()) {
      stop(line.failure(notice.get()));
      return;
    }
    try {
      switch (chain.accept(frames, this::take)) {
        case NEXT -> advance(proxy, frames);
        case REPEATED -> {}
        case ASTRAY -> {
          gapSince = gap ? gapSince : System.nanoTime();
          gap = true;
        }
        case FORGED -> {
          forged++;
          platform.count("dropped.forged");
        }
      }
    } catch (CodecException e) {
      stop(StreamException.in(keys + " has a genuine message that cannot be read", e));
    }
  }

  @Override
  public void closed(Peer proxy, Peer.Ending how, String reason) {
    peer = null;
    if (how == Peer.Ending.REFUSED
        || !line.loop().isOpen()
        || (!reached && Line.passed(Line.FIRST_CONTACT, started))) {
      stop(line.failure(reason));
    }
    line.loop()
        .schedule(
            Line.TICK,
            () -> {
              if (end == null) {
                line.connect(Role.SUB, this);
              }
            });
  }

  private void take(StreamPayload payload) {
    if (end == null) {
      verified.add(payload);
      end = payload.isLast() ? new IllegalStateException("the stream has ended") : null;
    }
  }

  private void advance(Peer proxy, List<byte[]> frames) {
    gap = false;
    progressed = System.nanoTime();
    for (byte[] frame : frames) {
      unread += frame.length;
    }
    if (end != null) {
      proxy.close();
    }
    deliver();
    proxy.pause(unread >= WINDOW);
  }

  private void deliver() {
    CompletableFuture<List<StreamPayload>> waiting = reader;
    if (verified.isEmpty()) {
      unread = 0;
      if (waiting != null && end != null) {
        reader = null;
        waiting.completeExceptionally(end);
      }
    } else if (waiting != null) {
      List<StreamPayload> payloads = verified;
      verified = new ArrayList<>();
      reader = null;
      unread = 0;
      if (peer != null) {
        peer.pause(false);
      }
      waiting.complete(payloads);
    }
  }

  private void tick() {
    if (!line.loop().isOpen()) {
      stop(line.failure("the transport has stopped"));
    } else if (unread >= WINDOW) {
      // Time that our own reader takes is nobody else's fault.
      progressed = System.nanoTime();
    } else if (gap && Line.passed(gapTimeout, gapSince)) {
      giveUp("messages are missing, and the proxy's buffer does not have them");
    } else if (Line.passed(timeout, progressed)) {
      giveUp(
          "nothing came for %d s; it was cut off, never began, has left the proxy's buffer, or has a heartbeat longer than this timeout"
              .formatted(timeout.toSeconds()));
    } else if (gap && peer != null && Line.passed(gapTimeout.dividedBy(4), asked)) {
      resume(peer);
    }
    if (end == null) {
      line.loop().schedule(Line.TICK, this::tick);
    }
  }

  private void subscribe(Peer proxy) {
    subscribe(proxy, keys.topic());
  }

  private static void subscribe(Peer proxy, String topic) {
    proxy.send(List.of(("\1" + topic).getBytes(UTF_8)));
  }

  /** If a resume from here did not help, what we need may lie earlier in the buffer. */
  private void resume(Peer proxy) {
    asked = System.nanoTime();
    byte[] head = chain.head();
    if (resumes.isEmpty() || head.length == 0 || Arrays.equals(head, resumedFrom)) {
      subscribe(proxy);
      return;
    }
    resumedFrom = head;
    resumes
        .get()
        .connect(
            Role.PUSH,
            new Peer.Handler() {
              @Override
              public void connected(Peer socket) {
                socket.send(List.of(platform.wire().resume(keys.topic(), head)));
                socket.finish();
              }
            });
  }

  private void giveUp(String reason) {
    platform.count("gaps");
    stop(
        new GapException(
            keys
                + " has a gap: "
                + reason
                + (forged == 0 ? "" : " (" + forged + " failed verification)")));
  }

  private void stop(RuntimeException reason) {
    if (end == null) {
      end = reason;
    }
    if (peer != null) {
      peer.close();
    }
    deliver();
  }
}

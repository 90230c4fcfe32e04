package dev.sluice.transport.quic.internal;

import dev.sluice.api.stream.StreamException;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicStreamType;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The streams of a link that have something to send. It serves them all once in a turn. */
final class Outbox {
  /** Time for acknowledgements to make room, since a full congestion window swallows a close. */
  private static final Duration LINGER_STEP = Duration.ofMillis(25);

  private static final int LINGER_STEPS = 20;

  private final QuicChannel channel;
  private final QuicLink link;
  private final Lane twoWay = new Lane(QuicStreamType.BIDIRECTIONAL);
  private final Lane oneWay = new Lane(QuicStreamType.UNIDIRECTIONAL);
  private final Set<QuicStream> blocked = new HashSet<>();
  private boolean awake;
  private boolean everBlocked;

  Outbox(QuicChannel channel, QuicLink link) {
    this.channel = channel;
    this.link = link;
  }

  /** Serves a stream later in this turn, or once the peer allows it to open. */
  void add(QuicStream stream) {
    if (stream.enlist()) {
      Lane lane = stream.isTwoWay() ? twoWay : oneWay;
      (stream.isOpened() ? lane.ready : lane.unopened).add(stream);
      wake();
    }
  }

  void block(QuicStream stream) {
    everBlocked = true;
    blocked.add(stream);
  }

  void unblock(QuicStream stream) {
    blocked.remove(stream);
  }

  void wake() {
    if (!awake) {
      awake = true;
      link.execute(this::send);
    }
  }

  /** Gives what is queued a short while to leave, then runs {@code close}. */
  void finish(Runnable close) {
    link.execute(() -> linger(close, LINGER_STEPS));
  }

  /** Fails every write that still waits. */
  void abandon(String reason) {
    var waiting = new ArrayList<>(blocked);
    twoWay.moveTo(waiting);
    oneWay.moveTo(waiting);
    waiting.forEach(stream -> stream.fail(new StreamException("the connection closed: " + reason)));
  }

  private void linger(Runnable close, int stepsLeft) {
    send();
    boolean drained = blocked.isEmpty() && twoWay.isEmpty() && oneWay.isEmpty();
    if (!channel.isActive() || (drained && !everBlocked)) {
      close.run();
    } else if (drained || stepsLeft == 0) {
      abandon("there was no time left to send");
      afterStep(close);
    } else {
      afterStep(() -> linger(close, stepsLeft - 1));
    }
  }

  private void afterStep(Runnable task) {
    channel.eventLoop().schedule(task, LINGER_STEP.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void send() {
    try {
      if (channel.isActive()) {
        NettyInternals.batch(channel, this::serveAll);
      }
    } catch (RuntimeException | Error e) {
      link.crash(e);
    }
  }

  private void serveAll() {
    while (twoWay.serveOne() || oneWay.serveOne()) {
      // A completed write may have queued more, and two-way streams go first each time.
    }
    awake = false;
  }

  /** The streams of one type, in order. */
  private final class Lane {
    private final QuicStreamType type;
    private final Queue<QuicStream> unopened = new ArrayDeque<>();
    private final Queue<QuicStream> ready = new ArrayDeque<>();

    Lane(QuicStreamType type) {
      this.type = type;
    }

    boolean serveOne() {
      if (!ready.isEmpty()) {
        ready.remove().send();
        return true;
      }
      if (!unopened.isEmpty() && channel.peerAllowedStreams(type) > 0) {
        unopened.remove().open(channel, type);
        return true;
      }
      return false;
    }

    boolean isEmpty() {
      return ready.isEmpty() && unopened.isEmpty();
    }

    void moveTo(List<QuicStream> streams) {
      streams.addAll(ready);
      streams.addAll(unopened);
      ready.clear();
      unopened.clear();
    }
  }
}

package dev.sluice.protocol.pipestream.internal.session;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.wire.Dialect;
import dev.sluice.protocol.pipestream.internal.wire.Draft02;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Capabilities;
import dev.sluice.protocol.pipestream.internal.wire.FrameReader;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Joins a session to a link, from the exchange of capabilities to the close. Every event passes
 * through {@link #guarded}, where a violation becomes the connection's error code.
 */
public final class Connection implements Link.Handler, Executor {
  private static final Logger LOG = System.getLogger(Connection.class.getName());
  private static final Duration HANDSHAKE = Duration.ofSeconds(10);
  private static final Duration LINGER = Duration.ofSeconds(1);
  // Liveness is checked twice in a keepalive period, and three silent periods are too many (5.1.4).
  private static final int CHECKS_PER_PERIOD = 2;
  private static final int MAX_SILENT_CHECKS = 3 * CHECKS_PER_PERIOD;

  private final Link link;
  private final @Nullable String dialled;
  private final Toolkit toolkit;
  private final Limits limits;
  private final Application application;
  private final Dialect dialect;
  private final FrameReader frames;
  private final ControlStream control;
  private final String tag = UUID.randomUUID().toString().substring(0, 8);
  private final List<Runnable> early = new ArrayList<>();
  private final CompletableFuture<Connection> ready = new CompletableFuture<>();
  private final CompletableFuture<ConnectionLostException> closed = new CompletableFuture<>();
  private @Nullable Capabilities offered;
  private @Nullable Capabilities agreed;
  private @Nullable Codec protobuf;
  private @Nullable Session session;
  private @Nullable ConnectionLostException loss;
  private volatile Frame.@Nullable Hello hello;
  private volatile boolean spent;
  private boolean retiring;
  private boolean goAwaySent;
  private boolean goAwayReceived;
  private boolean lingering;
  private int silentChecks;

  private Connection(
      Link link,
      @Nullable String dialled,
      Toolkit toolkit,
      Limits limits,
      Function<Connection, Application> application) {
    this.link = link;
    this.dialled = dialled;
    this.toolkit = toolkit;
    this.limits = limits;
    this.dialect = new Draft02(toolkit.cbor(), this::negotiatedCodec);
    this.frames = new FrameReader(dialect);
    this.control = new ControlStream(link);
    this.application = application.apply(this);
    schedule(this::requireSession, HANDSHAKE);
  }

  /** The client's end, made on the link's thread. */
  public static Connection dial(
      Link link,
      String address,
      Toolkit toolkit,
      Limits limits,
      Function<Connection, Application> application) {
    var connection = new Connection(link, address, toolkit, limits, application);
    connection.control.open(link.openTwoWay(connection.controlReader()));
    connection.offer(limits.offer().protobuf());
    return connection;
  }

  /** The server's end, made on the link's thread. */
  public static Connection accept(
      Link link, Toolkit toolkit, Limits limits, Function<Connection, Application> application) {
    return new Connection(link, null, toolkit, limits, application);
  }

  /** Completes once capabilities are agreed, which also shows that the peer let us in. */
  public CompletableFuture<Connection> ready() {
    return ready;
  }

  public CompletableFuture<ConnectionLostException> closed() {
    return closed;
  }

  /** An entity for scope 0, still to be {@link Outgoing#send sent}. Only once ready. */
  public Outgoing entity(Envelope envelope, Chunk payload) {
    return new Outgoing(session(), null, envelope, payload);
  }

  /** Completes once the peer has ended all that was sent before, and holds back what follows. */
  public CompletableFuture<Void> checkpoint() {
    return session().call(() -> session().waits().checkpoint());
  }

  public CompletableFuture<Outcome> request(Frame.Request request) {
    return session().call(() -> session().requests().ask(request));
  }

  /** Sends GOAWAY, and closes once the work under way has ended. */
  public void retire() {
    spent = true;
    execute(
        () -> {
          retiring = true;
          goAway();
        });
  }

  /** The same, but closes at the deadline in any case. */
  public Connection drain(Duration deadline) {
    retire();
    execute(
        () ->
            schedule(
                () -> close(ErrorCode.NO_ERROR, "it shut down with work under way"), deadline));
    return this;
  }

  public void awaitClosed() {
    closed.join();
  }

  /** Whether this is the connection to use for new work. */
  public boolean takesNewWork() {
    return !spent;
  }

  /** Whether the peer knows our extensions. */
  public boolean isExtended() {
    return hello != null;
  }

  /** How many parts the peer works on at once, or 0 if it is no worker. */
  public int lanes() {
    Frame.Hello greeting = hello;
    return greeting == null ? 0 : (int) Math.min(greeting.lanes(), 4096);
  }

  public Capabilities agreed() {
    return session().agreed();
  }

  public String address() {
    return dialled != null ? dialled : link.remoteAddress().toString();
  }

  /** The subject of the peer's certificate. Only on the link's thread. */
  public Optional<String> identity() {
    return link.peerIdentity();
  }

  public Toolkit toolkit() {
    return toolkit;
  }

  @Override
  public void execute(Runnable task) {
    link.execute(() -> guarded(task));
  }

  @Override
  public LinkStream.Handler onStream(LinkStream stream, boolean twoWay) {
    if (twoWay && dialled == null && !control.isOpen()) {
      control.open(stream);
      return controlReader();
    }
    if (!twoWay && session != null) {
      return guarded(new EntityReader(session, stream));
    }
    var held = new EarlyStream();
    early.add(() -> held.release(new EntityReader(session(), stream)));
    if (twoWay) {
      execute(() -> close(ErrorCode.ENTITY_INVALID, "only stream 0 may be bidirectional"));
    }
    return guarded(held);
  }

  @Override
  public void onClosed(OptionalInt code, String reason) {
    ErrorCode error = code.isPresent() ? ErrorCode.of(code.getAsInt()) : ErrorCode.INTERNAL_ERROR;
    String named = error == ErrorCode.NO_ERROR ? "" : " with " + error;
    lose(
        error,
        code.isEmpty()
            ? reason
            : "it closed the connection" + named + (reason.isEmpty() ? "" : ": " + reason));
  }

  private LinkStream.Handler controlReader() {
    return guarded(
        new LinkStream.Handler() {
          @Override
          public void onData(ByteBuffer data) {
            frames.read(data, Connection.this::onFrame);
            // HELLO comes in one write with the capabilities, so by now it has or never will.
            begin();
          }

          @Override
          public void onEnd() {
            onReset(0);
          }

          @Override
          public void onReset(long code) {
            throw ErrorCode.CONTROL_RESET.because("the control stream ended");
          }
        });
  }

  private void onFrame(Frame frame) {
    if (frame instanceof Capabilities theirs) {
      agree(theirs);
    } else if (agreed == null) {
      throw ErrorCode.INTERNAL_ERROR.because("the first frame is not CAPABILITIES");
    } else if (frame instanceof Frame.Hello greeting) {
      hello = session == null ? greeting : hello;
    } else {
      begin();
      goAwayReceived |= frame instanceof Frame.GoAway;
      session().onFrame(frame);
    }
  }

  private void offer(boolean wantsProtobuf) {
    protobuf = wantsProtobuf ? toolkit.protobuf().get().orElse(null) : null;
    offered = limits.offer().withProtobuf(protobuf != null);
    send(offered);
    send(new Frame.Hello(limits.lanes()));
  }

  private void agree(Capabilities theirs) {
    if (agreed != null) {
      throw ErrorCode.ENTITY_INVALID.because("CAPABILITIES came twice");
    }
    if (offered == null) {
      offer(theirs.protobuf());
    }
    agreed = requireNonNull(offered).commonWith(theirs);
    protobuf = agreed.protobuf() ? protobuf : null;
  }

  private void begin() {
    if (session == null && agreed != null) {
      session = new Session(this, agreed, dialled != null);
      checkLiveness();
      goAway();
      early.forEach(Runnable::run);
      early.clear();
      // Later, so that a GOAWAY right behind the capabilities is known by then.
      execute(() -> ready.complete(this));
    }
  }

  /** A connection that agreed on Protobuf keeps that codec to its end, and takes no new work. */
  private Codec negotiatedCodec() {
    if (protobuf == null) {
      return toolkit.cbor().get();
    }
    Optional<Codec> installed = toolkit.protobuf().get();
    spent = spent || installed.isEmpty();
    protobuf = installed.orElse(protobuf);
    return protobuf;
  }

  private void requireSession() {
    if (session == null) {
      throw early.isEmpty()
          ? ErrorCode.IDLE_TIMEOUT.because("no capabilities came in time")
          : ErrorCode.ENTITY_INVALID.because("an entity came before the capabilities");
    }
  }

  private void checkLiveness() {
    Duration period = agreed().keepalive();
    // A plain peer need send no heartbeats, so its silence counts only while it waits for nothing.
    boolean excused =
        !isExtended() && (session().inbound().isWorking() || !session().outbound().isIdle());
    silentChecks = excused ? 0 : silentChecks + 1;
    if (silentChecks > MAX_SILENT_CHECKS) {
      throw ErrorCode.IDLE_TIMEOUT.because(
          "no answer for " + period.multipliedBy(3).toMillis() / 1000.0 + " s");
    }
    if (control.wasQuiet()) {
      send(Frame.StatusFrame.HEARTBEAT);
      control.wasQuiet();
    }
    schedule(this::checkLiveness, period.dividedBy(CHECKS_PER_PERIOD));
  }

  private void goAway() {
    if (retiring && !goAwaySent && session != null) {
      goAwaySent = true;
      send(new Frame.GoAway(session().inbound().stopAccepting()));
    }
  }

  private void guarded(Runnable event) {
    try {
      event.run();
      if (session != null && loss == null) {
        advance(session);
      }
    } catch (PipeStreamException violation) {
      close(violation.code(), StreamException.describe(violation));
    } catch (RuntimeException | Error bug) {
      LOG.log(Level.WARNING, "closing the connection with " + address(), bug);
      close(ErrorCode.INTERNAL_ERROR, StreamException.describe(bug));
    }
  }

  private void advance(Session running) {
    running.advance();
    if (!spent && running.isSpent()) {
      spent = true;
    }
    if (control.isClogged()) {
      throw ErrorCode.CONTROL_RESET.because("the peer does not read the control stream");
    }
    if ((goAwaySent || goAwayReceived) && running.isIdle()) {
      // A close may overtake frames. A client that is idle has heard all that it waits for.
      closeWhenIdle(dialled != null ? Duration.ZERO : LINGER);
    }
  }

  private void closeWhenIdle(Duration delay) {
    if (!lingering) {
      lingering = true;
      schedule(
          () -> {
            lingering = false;
            if (session().isIdle()) {
              close(ErrorCode.NO_ERROR, "it shut down");
            }
          },
          delay);
    }
  }

  private void close(ErrorCode code, String reason) {
    if (loss != null) {
      return;
    }
    if (code != ErrorCode.NO_ERROR) {
      toolkit
          .counters()
          .increment("pipestream.connections." + code.name().toLowerCase(Locale.ROOT));
      LOG.log(Level.INFO, "closed the connection with {0}: {1}", address(), reason);
    }
    control.flush();
    link.close(code.code(), reason);
    lose(code, reason);
  }

  private void lose(ErrorCode code, String reason) {
    if (loss == null) {
      spent = true;
      loss = new ConnectionLostException(code, reason);
      if (session != null) {
        session.onClosed(loss);
      }
      ready.completeExceptionally(loss);
      closed.complete(loss);
    }
  }

  private LinkStream.Handler guarded(LinkStream.Handler handler) {
    return new LinkStream.Handler() {
      @Override
      public void onData(ByteBuffer data) {
        hear(() -> handler.onData(data));
      }

      @Override
      public void onEnd() {
        hear(handler::onEnd);
      }

      @Override
      public void onReset(long code) {
        hear(() -> handler.onReset(code));
      }
    };
  }

  private void hear(Runnable event) {
    silentChecks = 0;
    if (loss == null) {
      guarded(event);
    }
  }

  void schedule(Runnable task, Duration delay) {
    link.schedule(
        () -> {
          if (loss == null) {
            guarded(task);
          }
        },
        delay);
  }

  void send(Frame frame) {
    if (loss == null) {
      control.send(dialect.encode(frame));
    }
  }

  private Session session() {
    return requireNonNull(session);
  }

  @Nullable Throwable loss() {
    return loss;
  }

  Link link() {
    return link;
  }

  Limits limits() {
    return limits;
  }

  Dialect dialect() {
    return dialect;
  }

  Application application() {
    return application;
  }

  String tag() {
    return tag;
  }
}

package dev.sluice.protocol.pipestream.internal.session;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkStream;
import dev.sluice.protocol.pipestream.internal.session.receive.Application;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.PeerProfile;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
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
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Joins a session to a link, from the exchange of capabilities to the close. Every event passes
 * through {@link #guarded}, where a violation becomes the connection's error code.
 */
public final class Connection implements Link.Handler, SessionContext, Executor {
  private static final Logger LOG = System.getLogger(Connection.class.getName());
  private static final Duration HANDSHAKE = Duration.ofSeconds(10);

  private final Link link;
  private final @Nullable String dialled;
  private final Providers providers;
  private final Limits limits;
  private final Application application;
  private final Draft02 dialect;
  private final Negotiation negotiation;
  private final Liveness liveness = new Liveness();
  private final GracefulShutdown shutdown;
  private final FrameReader frames;
  private final ControlStream control;
  private final String tag = UUID.randomUUID().toString().substring(0, 8);
  private final List<Runnable> early = new ArrayList<>();
  private final CompletableFuture<Connection> ready = new CompletableFuture<>();
  private final CompletableFuture<ConnectionLostException> closed = new CompletableFuture<>();
  private @Nullable Session session;
  private @Nullable ConnectionLostException loss;
  private volatile PeerProfile peer = PeerProfile.PLAIN;
  private volatile boolean spent;

  private Connection(
      Link link,
      @Nullable String dialled,
      Providers providers,
      Limits limits,
      Function<Connection, Application> application) {
    this.link = link;
    this.dialled = dialled;
    this.providers = providers;
    this.limits = limits;
    this.negotiation = new Negotiation(providers, limits, this::send);
    this.shutdown =
        new GracefulShutdown(dialled != null, () -> close(ErrorCode.NO_ERROR, "it shut down"));
    this.dialect = new Draft02(providers.cbor(), negotiation::codec);
    this.frames = new FrameReader(dialect);
    this.control = new ControlStream(link, limits.pace());
    this.application = application.apply(this);
    schedule(this::requireSession, HANDSHAKE);
  }

  /** The client's end, made on the link's thread. */
  public static Connection dial(
      Link link,
      String address,
      Providers providers,
      Limits limits,
      Function<Connection, Application> application) {
    var connection = new Connection(link, address, providers, limits, application);
    connection.control.open(link.openTwoWay(connection.controlReader()));
    connection.negotiation.offer(limits.offer().protobuf());
    return connection;
  }

  /** The server's end, made on the link's thread. */
  public static Connection accept(
      Link link,
      Providers providers,
      Limits limits,
      Function<Connection, Application> application) {
    return new Connection(link, null, providers, limits, application);
  }

  /** Completes once capabilities are agreed, which also shows that the peer let us in. */
  public CompletableFuture<Connection> ready() {
    return ready;
  }

  public CompletableFuture<ConnectionLostException> closed() {
    return closed;
  }

  /** An entity for scope 0, still to be {@link SentEntity#send sent}. Only once ready. */
  public SentEntity entity(Envelope envelope, HashedPayload payload) {
    return entity(envelope, id -> payload);
  }

  /** The same, with a payload that is made from the entity's id, on the link's thread. */
  public SentEntity entity(Envelope envelope, LongFunction<HashedPayload> payload) {
    return session().sender().entity(envelope, payload);
  }

  /** Completes once the peer has ended all that was sent before, and holds back what follows. */
  public CompletableFuture<Void> checkpoint() {
    return call(() -> session().sender().checkpoint());
  }

  public CompletableFuture<Outcome> request(Frame.Request request) {
    return call(() -> session().requests().ask(request));
  }

  /** Sends GOAWAY, and closes once the work under way has ended. */
  public void retire() {
    spent = true;
    execute(shutdown::want);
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

  /** Whether no entity, scope or request is under way. Only on the link's thread. */
  public boolean isIdle() {
    return session().isIdle();
  }

  @Override
  public PeerProfile peer() {
    return peer;
  }

  @Override
  public Capabilities agreed() {
    return requireNonNull(negotiation.agreed());
  }

  @Override
  public String address() {
    return dialled != null ? dialled : link.remoteAddress().toString();
  }

  /** The subject of the peer's certificate. Only on the link's thread. */
  public Optional<String> identity() {
    return link.peerIdentity();
  }

  @Override
  public Limits limits() {
    return limits;
  }

  @Override
  public Providers providers() {
    return providers;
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
      return guarded(session.receiver().reader(stream));
    }
    var held = new EarlyStream();
    early.add(() -> held.release(session().receiver().reader(stream)));
    if (twoWay) {
      execute(() -> close(ErrorCode.ENTITY_INVALID, "only stream 0 may be bidirectional"));
    }
    return guarded(held);
  }

  @Override
  public void onClosed(OptionalInt code, String reason) {
    if (session == null && code.equals(OptionalInt.of(Draft02.LATER_DRAFTS_REFUSAL))) {
      lose(ErrorCode.LAYER_UNSUPPORTED, Draft02.LATER_DRAFT);
      return;
    }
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
      negotiation.onCapabilities(theirs);
    } else if (negotiation.agreed() == null) {
      throw ErrorCode.INTERNAL_ERROR.because("the first frame is not CAPABILITIES");
    } else if (frame instanceof Frame.Hello greeting) {
      peer = session == null ? PeerProfile.of(greeting) : peer;
    } else {
      begin();
      if (frame instanceof Frame.GoAway) {
        shutdown.onGoAway();
      }
      session().onFrame(frame);
    }
  }

  private void begin() {
    if (session == null && negotiation.agreed() != null) {
      session = new Session(this, dialled != null);
      liveness.check(this, session);
      shutdown.advance(this, session);
      early.forEach(Runnable::run);
      early.clear();
      // Later, so that a GOAWAY right behind the capabilities is known by then.
      execute(() -> ready.complete(this));
    }
  }

  private void requireSession() {
    if (session == null) {
      throw early.isEmpty()
          ? ErrorCode.IDLE_TIMEOUT.because("no capabilities came in time")
          : ErrorCode.ENTITY_INVALID.because("an entity came before the capabilities");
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
    if (!spent && (running.isSpent() || negotiation.hasLostItsCodec())) {
      spent = true;
    }
    if (control.isClogged()) {
      throw ErrorCode.CONTROL_RESET.because("the peer does not read the control stream");
    }
    shutdown.advance(this, running);
  }

  private void close(ErrorCode code, String reason) {
    if (loss != null) {
      return;
    }
    if (code != ErrorCode.NO_ERROR) {
      providers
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
    liveness.onHeard();
    if (loss == null) {
      guarded(event);
    }
  }

  @Override
  public void schedule(Runnable task, Duration delay) {
    link.schedule(
        () -> {
          if (loss == null) {
            guarded(task);
          }
        },
        delay);
  }

  @Override
  public void send(Frame frame) {
    if (loss == null) {
      control.send(dialect.encode(frame));
      liveness.onSent();
    }
  }

  private Session session() {
    return requireNonNull(session);
  }

  @Override
  public @Nullable Throwable loss() {
    return loss;
  }

  @Override
  public LinkStream openStream() {
    return link.openOneWay();
  }

  @Override
  public Draft02 dialect() {
    return dialect;
  }

  Application application() {
    return application;
  }

  @Override
  public String tag() {
    return tag;
  }
}

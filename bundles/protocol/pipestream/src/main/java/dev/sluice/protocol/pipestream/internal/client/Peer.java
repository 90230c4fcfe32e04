package dev.sluice.protocol.pipestream.internal.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.Launcher;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.ConnectionLostException;
import dev.sluice.protocol.pipestream.internal.session.receive.Application;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.NotAcceptedException;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.transfer.Node;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamUri;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One remote node, and the connection to it, made when needed and made again when it is spent. */
public final class Peer implements AutoCloseable {
  /** How long a node that was there gets to come back, as after an upgrade. */
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  private static final Duration REDIAL = Duration.ofMillis(200);

  /** How long a node that is down is left alone by those who can do without it. */
  private static final Duration REST = Duration.ofSeconds(1);

  private static final Duration FAREWELL = Duration.ofSeconds(2);

  private static final Settings TO_WORKERS = Settings.of(Map.of("keepalive", "5s"));

  private static final Handshakes HANDSHAKES = new Handshakes(32, Duration.ofSeconds(1));

  private final Node node;
  private final Settings settings;
  private final String name;
  private final Callable<HostPort> address;
  private final Optional<String> alias;
  private Launcher.@Nullable Launch launch;
  private final Set<Connection> open = ConcurrentHashMap.newKeySet();
  private @Nullable CompletableFuture<Line> current;
  private long failedAt;
  private volatile boolean closed;

  /** A peer whose address is found, on a thread that may block, each time that it is dialled. */
  public Peer(Node node, Settings settings, String name, Callable<HostPort> address) {
    this(node, settings, name, address, Optional.empty());
  }

  /** One whose certificate may be for {@code alias}, the name that it was found under. */
  public Peer(
      Node node,
      Settings settings,
      String name,
      Callable<HostPort> address,
      Optional<String> alias) {
    this.alias = alias;
    this.node = node;
    this.settings = settings;
    this.name = name;
    this.address = address;
  }

  /** A worker that is started when it is first dialled, and has keys of its own. */
  public Peer(Node node, Launcher.Launch launch) {
    this(
        new Node(node.transport(), node.providers(), launch::identity),
        TO_WORKERS,
        launch.name(),
        launch::address,
        Optional.of("localhost"));
    this.launch = launch;
  }

  public boolean isLaunched() {
    return launch != null;
  }

  /** Sends a stream to a route, and completes when the peer has committed it. */
  public CompletableFuture<Void> send(String route, ByteStream stream, @Nullable Policy policy) {
    return send(route, Upload.of(stream, node.providers()), policy);
  }

  public CompletableFuture<Void> send(
      String route, CompletableFuture<Upload> prepared, @Nullable Policy policy) {
    UnaryOperator<Envelope> dress = envelope -> addressed(envelope, route).with(policy);
    return prepared.thenCompose(
        upload -> send(upload, dress).whenComplete((unused, failure) -> upload.release(failure)));
  }

  private CompletableFuture<Void> send(Upload upload, UnaryOperator<Envelope> dress) {
    return line()
        .thenCompose(
            line ->
                line.send(upload, dress)
                    .exceptionallyCompose(failure -> failedFuture(explain(failure))))
        .<Void>thenApply(outcome -> null)
        .exceptionallyCompose(
            failure ->
                upload.isRepeatable()
                        && StreamException.find(failure, NotAcceptedException.class).isPresent()
                    ? send(upload, dress)
                    : failedFuture(failure));
  }

  /** Sends the parent of a sequence, to which the caller adds the children. */
  public CompletableFuture<SentEntity> parent(String route, Metadata metadata) {
    Envelope envelope = addressed(Envelope.ofSequence(metadata), route);
    HashedPayload empty = HashedPayload.of(List.of(), node.providers().sha256());
    return line().thenApply(line -> line.connection().entity(envelope, empty).send());
  }

  private static Envelope addressed(Envelope envelope, String route) {
    return route.equals(PipeStreamUri.DEFAULT_ROUTE)
        ? envelope
        : envelope.with(Envelope.ROUTE, route);
  }

  public CompletableFuture<Void> checkpoint() {
    return line().thenCompose(line -> line.connection().checkpoint());
  }

  /** Redeems a claim, or with no id lists them, and hands the results to a sink. */
  public CompletableFuture<Outcome> claims(OptionalLong id, Sink results) {
    Frame.Request.Kind kind =
        id.isPresent() ? Frame.Request.Kind.REDEEM : Frame.Request.Kind.LIST_CLAIMS;
    ByteBuffer subject = ByteBuffer.allocate(Long.BYTES).putLong(0, id.orElse(0));
    return line()
        .thenCompose(
            line ->
                line.request(kind, subject, results)
                    .exceptionallyCompose(e -> failedFuture(explain(e))));
  }

  /** Completes once the peer can be reached. */
  public CompletableFuture<Void> connect() {
    return line().thenApply(line -> null);
  }

  public String name() {
    return name;
  }

  /** The line for new work. It fails, with the peer's name and the cause, if there can be none. */
  synchronized CompletableFuture<Line> line() {
    if (current != null && !current.isDone()) {
      return current;
    }
    Line last = current == null || current.isCompletedExceptionally() ? null : current.join();
    if (last != null && last.connection().takesNewWork()) {
      return requireNonNull(current);
    }
    if (last != null) {
      last.connection().retire();
    }
    current = dial(System.nanoTime() + (last == null ? 0 : PATIENCE.toNanos()), 0);
    return current;
  }

  /** The line, if there is one now. If not, one is sought in the background. */
  synchronized Optional<Line> lineNow() {
    if (isDown() && System.nanoTime() - failedAt < REST.toNanos()) {
      return Optional.empty();
    }
    CompletableFuture<Line> line = line();
    return line.isDone() && !line.isCompletedExceptionally()
        ? Optional.of(line.join())
        : Optional.empty();
  }

  /**
   * Whether it has been dialled and found, or not yet tried to the end. One that has to be started
   * may take hours.
   */
  synchronized boolean mayBeUp() {
    return failedAt == 0 && launch == null;
  }

  private boolean isDown() {
    return current != null && current.isCompletedExceptionally();
  }

  private CompletableFuture<Line> dial(long deadline, int refusals) {
    return Async.blocking(this::open)
        .thenCompose(opening -> opening)
        .thenApply(this::requireUsable)
        .exceptionallyCompose(
            failure -> {
              // A node that says GOAWAY is draining, and gets that much longer.
              boolean draining =
                  StreamException.find(failure, NotAcceptedException.class).isPresent();
              boolean again =
                  draining
                      ? REDIAL.multipliedBy(refusals).compareTo(settings.drain()) < 0
                      : System.nanoTime() - deadline < 0;
              long extended = draining ? System.nanoTime() + PATIENCE.toNanos() : deadline;
              return again && !closed
                  ? Async.after(REDIAL)
                      .thenCompose(unused -> dial(extended, refusals + (draining ? 1 : 0)))
                  : failedFuture(unreachable(failure));
            });
  }

  private CompletableFuture<Line> open() throws Exception {
    var made = new CompletableFuture<Line>();
    Function<Connection, Application> application =
        connection -> {
          var line = new Line(connection);
          made.complete(line);
          open.add(connection);
          connection.closed().thenRun(() -> open.remove(connection));
          return line;
        };
    return connect(
            link -> Connection.dial(link, name, node.providers(), settings.limits(0), application))
        .thenCompose(link -> made)
        .thenCompose(line -> line.connection().ready().thenApply(ready -> line));
  }

  private CompletableFuture<Link> connect(Function<Link, Link.Handler> accept) throws Exception {
    HostPort at = address.call();
    return HANDSHAKES.run(
        () -> Async.blocking(() -> connect(at, accept)).thenCompose(link -> link));
  }

  private CompletableFuture<Link> connect(HostPort at, Function<Link, Link.Handler> accept)
      throws Exception {
    LinkSettings link = settings.link(node.identity());
    if (alias.isEmpty()) {
      return node.transport().connect(at, link, accept);
    }
    return node.transport()
        .connect(at, alias.get(), link, accept)
        .exceptionallyCompose(
            failure ->
                StreamException.describe(failure).contains("not valid for the host name")
                    ? Async.blocking(() -> node.transport().connect(at, link, accept))
                        .thenCompose(dialled -> dialled)
                    : failedFuture(failure));
  }

  private synchronized Line requireUsable(Line line) {
    if (closed || !line.connection().takesNewWork()) {
      line.connection().retire();
      throw new NotAcceptedException();
    }
    failedAt = 0;
    return line;
  }

  private synchronized StreamException unreachable(Throwable failure) {
    failedAt = System.nanoTime();
    String reason = StreamException.describe(failure);
    String message = reason.contains(name) ? reason : "cannot reach " + name + ": " + reason;
    return failure instanceof ConfigurationException
        ? new StreamException(message, failure)
        : new OutageException(message, null);
  }

  /** Names the peer in what it reported. A failure of this side's own stays as it is. */
  Throwable explain(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    if (cause instanceof ConnectionLostException) {
      return new OutageException(
          "lost %s, so the outcome there is unknown: %s".formatted(name, cause.getMessage()),
          cause);
    }
    if (cause instanceof PipeStreamException reported) {
      return switch (reported.code()) {
        case REFUSED -> new ConfigurationException(name + ": " + reported.getMessage());
        case UNAVAILABLE -> OutageException.at(name, reported);
        default -> StreamException.in(name, reported);
      };
    }
    return cause;
  }

  /** Gives it no new work, and hangs up once it has finished what it has. */
  void retire() {
    closed = true;
    open.forEach(Connection::retire);
  }

  boolean isRetired() {
    return closed;
  }

  /** Says GOAWAY, and waits a moment so that the last statuses get out. */
  @Override
  public void close() {
    closed = true;
    open.stream()
        .map(connection -> connection.drain(FAREWELL))
        .toList()
        .forEach(Connection::awaitClosed);
    Optional.ofNullable(launch).ifPresent(Launcher.Launch::close);
  }
}

package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.transfer.Node;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A listener and its connections. */
public final class Server implements Service {
  private static final int MAX_CONNECTIONS = 4096;

  private final Node node;
  private final Offer offer;
  private final Limits limits;
  private final Duration patience;
  private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
  private final MultiplexedTransport.Listener listener;
  private volatile boolean draining;

  /** Returns once it listens. */
  public Server(Node node, Settings settings, HostPort address, Offer offer) throws IOException {
    this.node = node;
    this.offer = offer;
    this.limits =
        settings.limits(
            offer.worker().map(Worker::lanes).orElse(0),
            offer.worker().map(worker -> worker.reaches().prefixes()).orElse(List.of()));
    this.patience = settings.drain();
    this.listener =
        Async.await(node.transport().listen(address, settings.link(node.identity()), this::accept));
  }

  private Connection accept(Link link) {
    Connection connection =
        Connection.accept(link, node.providers(), limits, made -> new Reception(made, offer));
    connections.add(connection);
    connection.closed().thenRun(() -> connections.remove(connection));
    if (draining || connections.size() > MAX_CONNECTIONS) {
      node.providers().counters().increment("pipestream.connections.refused");
      connection.drain(Duration.ofSeconds(1));
    }
    return connection;
  }

  public HostPort bound() {
    return listener.address();
  }

  @Override
  public String address() {
    return bound().toString();
  }

  /**
   * Peers hear GOAWAY while their routes are still there. The service's own {@code drain} holds.
   */
  @Override
  public CompletableFuture<Void> drain(Duration ofTheGateway) {
    draining = true;
    return Async.all(connections.stream().map(open -> open.drain(patience).closed()).toList());
  }

  @Override
  public void close() {
    drain(patience).join();
    listener.close().join();
    offer.claims().ifPresent(Claims::close);
  }
}

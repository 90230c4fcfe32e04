package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.Duplex;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.kit.thread.Daemons;
import dev.sluice.protocol.openlcb.internal.node.Bridge;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A node's connections: the segments that it keeps joined, and the clients of its hub. */
final class Wiring {
  private static final Logger LOG = System.getLogger(Wiring.class.getName());
  private static final int MOST_CABLES = 128;

  private final Bridge bridge;
  private final Runnable pace;
  private final Runnable onRejoin;
  private final Set<Cable> cables = ConcurrentHashMap.newKeySet();
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile SocketTransport.@Nullable Listener hub;

  Wiring(Bridge bridge, Runnable pace, Runnable onRejoin) {
    this.bridge = bridge;
    this.pace = pace;
    this.onRejoin = onRejoin;
  }

  Optional<HostPort> hub() {
    return Optional.ofNullable(hub).map(SocketTransport.Listener::address);
  }

  /** Fails if anything cannot be opened now. Later losses are repaired. */
  void open(Plan plan) throws IOException {
    if (plan.hub != null) {
      SocketTransport.Listener listener = plan.hub.open();
      hub = listener;
      Daemons.of("openlcb-hub", () -> serve(listener)).start();
    }
    for (Plan.Opener<Duplex> segment : plan.segments) {
      Cable first = plug(segment.open(), Bridge.Kind.SEGMENT);
      Daemons.of("openlcb-read", () -> keep(first, segment)).start();
    }
  }

  void close() {
    closed.countDown();
    Optional.ofNullable(hub).ifPresent(SocketTransport.Listener::close);
    cables.forEach(Cable::end);
    cables.forEach(Cable::close);
  }

  private void serve(SocketTransport.Listener listener) {
    while (isOpenAfter(0)) {
      try {
        Duplex client = listener.accept();
        if (cables.size() >= MOST_CABLES) {
          LOG.log(Level.WARNING, "openlcb: the hub is full, and refused " + client.peer());
          client.close();
        } else {
          Cable cable = plug(client, Bridge.Kind.CLIENT);
          Daemons.of("openlcb-read", () -> read(cable)).start();
        }
      } catch (IOException e) {
        if (isOpenAfter(100)) {
          LOG.log(Level.WARNING, "openlcb: the hub could not accept a client: " + e.getMessage());
        }
      }
    }
  }

  private void keep(Cable first, Plan.Opener<Duplex> segment) {
    read(first);
    boolean lost = true;
    while (isOpenAfter(1000)) {
      if (lost) {
        LOG.log(Level.WARNING, "openlcb: lost " + first.peer() + "; trying again every second");
      }
      try {
        Cable cable = plug(segment.open(), Bridge.Kind.SEGMENT);
        LOG.log(Level.INFO, "openlcb: joined " + cable.peer() + " again");
        onRejoin.run();
        read(cable);
        lost = true;
      } catch (IOException e) {
        lost = false;
      }
    }
  }

  private Cable plug(Duplex duplex, Bridge.Kind kind) {
    var cable = new Cable(duplex, bridge, kind);
    cables.add(cable);
    if (!isOpenAfter(0)) {
      cable.close();
    }
    return cable;
  }

  private void read(Cable cable) {
    cable.read(pace);
    cables.remove(cable);
  }

  private boolean isOpenAfter(long millis) {
    try {
      return !closed.await(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}

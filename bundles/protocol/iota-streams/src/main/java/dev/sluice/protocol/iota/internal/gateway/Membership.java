package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.session.FileTurn;
import dev.sluice.protocol.iota.internal.session.Seat;
import dev.sluice.protocol.iota.internal.session.Session;
import dev.sluice.protocol.iota.internal.session.Turn;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An endpoint's user in its channel. It joins on first use, since the node may start later. */
final class Membership {
  private final Services services;
  private final Transport transport;
  private final Supplier<Session> join;
  private @Nullable Session user;

  Membership(Services services, Transport transport, Supplier<Session> join) {
    this.services = services;
    this.transport = transport;
    this.join = join;
  }

  /** May block. */
  synchronized Session user() {
    if (user == null) {
      user = join.get();
    }
    return user;
  }

  Ddml ddml() {
    return new Ddml(services.crypto());
  }

  /** Waits until no other stream of this user is being written, in any process of this home. */
  Turn turnToWrite() throws IOException {
    return FileTurn.take(services.stateFolder(), fileName() + ".stream");
  }

  Path defaultBookmark() {
    return services.stateFolder().resolve(fileName() + ".bookmark");
  }

  void close() {
    transport.close();
  }

  private String fileName() {
    return Seat.fileName(user().announcement(), user().identifier());
  }
}

package dev.sluice.protocol.openlcb.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.Duplex;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.node.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How to start a node, with the defaults. */
public final class Plan {
  /** The range that anyone may use. */
  static final long SHARED_RANGE = 0x0201_0D00_0000L;

  /** Opens a connection or a port. */
  @FunctionalInterface
  public interface Opener<T> {
    T open() throws IOException;
  }

  public final List<Opener<Duplex>> segments = new ArrayList<>();
  public final Map<Integer, MemorySpace> spaces = new HashMap<>();
  public @Nullable Opener<SocketTransport.Listener> hub;
  public NodeId id = new NodeId(SHARED_RANGE | 0x80_0000 | new SecureRandom().nextInt(0x80_0000));
  public @Nullable Path oldContent;
  public String name = "Sluice";
  public Duration timeout = Duration.ofSeconds(20);
  Duration proceedTimeout = Duration.ofMinutes(2);
  int window = 2048;
  int bridgeWindow = 2048;
  boolean sendCount = true;

  public void listen(SocketTransport sockets, HostPort address) {
    if (!address.isLoopback()) {
      throw new ConfigurationException(
          "a hub has no authentication, so it cannot listen on "
              + address
              + "; use loopback and a tunnel, or connect to a hub on the other machine",
          "listen");
    }
    hub = () -> sockets.listen(address);
  }

  public void connect(SocketTransport sockets, HostPort address) {
    segments.add(() -> sockets.connect(address, timeout));
  }

  Settings settings() {
    if (timeout.toSeconds() < 3) {
      throw new ConfigurationException("OpenLCB allows no timeout under 3s", "timeout");
    }
    if (name.getBytes(UTF_8).length > 62 || name.contains("\0")) {
      throw new ConfigurationException("a node's name is at most 62 bytes", "name");
    }
    return new Settings(id, name, Map.copyOf(spaces), window, sendCount, timeout, proceedTimeout);
  }
}

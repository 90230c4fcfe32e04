package dev.sluice.protocol.pipestream.internal.client;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The workers that a file or a name lists. Using it has the list read again, each second at most.
 */
public final class WorkerList implements AutoCloseable {
  private static final Logger LOG = System.getLogger(WorkerList.class.getName());
  private static final Duration FRESH = Duration.ofSeconds(1);

  private final String name;
  private final Callable<List<HostPort>> reader;
  private final Function<HostPort, Peer> peers;
  private final Map<HostPort, Peer> members = new LinkedHashMap<>();
  private volatile List<Peer> current = List.of();
  private volatile String trouble = "";
  private @Nullable CompletableFuture<Void> reading;
  private long readAt;

  public WorkerList(String name, Callable<List<HostPort>> reader, Function<HostPort, Peer> peers) {
    this.name = name;
    this.reader = reader;
    this.peers = peers;
  }

  /** The addresses in a file, one on each line. Empty lines and comments after # are skipped. */
  public static List<HostPort> inFile(Path file) throws IOException {
    var addresses = new ArrayList<HostPort>();
    List<String> lines = TextFiles.read(file).lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).replaceFirst("#.*", "").strip();
      try {
        if (!line.isEmpty()) {
          addresses.add(HostPort.parse(line));
        }
      } catch (IllegalArgumentException e) {
        throw new ConfigurationException(
            "%s:%d: %s".formatted(file, i + 1, e.getMessage()), "workers");
      }
    }
    return addresses;
  }

  /** Every address of a name. */
  public static List<HostPort> ofName(HostPort name) throws IOException {
    return Stream.of(InetAddress.getAllByName(name.host()))
        .map(address -> new HostPort(address.getHostAddress(), name.port()))
        .toList();
  }

  List<Peer> peers() {
    refresh();
    return current;
  }

  /** Completes once the list is fresh. If it cannot be read, it stays as it was. */
  synchronized CompletableFuture<Void> refresh() {
    if (reading == null || (reading.isDone() && System.nanoTime() - readAt >= FRESH.toNanos())) {
      readAt = System.nanoTime();
      reading = Async.blocking(reader).thenAccept(this::update).exceptionally(this::complain);
    }
    return reading;
  }

  /** Why there is nobody on it. */
  String whyEmpty() {
    return trouble.isEmpty() ? name + " lists none" : trouble;
  }

  @Override
  public void close() {
    current.forEach(Peer::close);
  }

  private synchronized void update(List<HostPort> listed) {
    trouble = "";
    Set<HostPort> staying = Set.copyOf(listed);
    for (HostPort address : List.copyOf(members.keySet())) {
      if (!staying.contains(address)) {
        requireNonNull(members.remove(address)).retire();
      }
    }
    listed.forEach(address -> members.computeIfAbsent(address, peers));
    current = List.copyOf(members.values());
  }

  private @Nullable Void complain(Throwable failure) {
    boolean first = trouble.isEmpty();
    trouble = "cannot read " + name + ": " + StreamException.describe(failure);
    if (first && !current.isEmpty()) {
      LOG.log(Level.WARNING, trouble + "; going on with the workers it had");
    }
    return null;
  }
}

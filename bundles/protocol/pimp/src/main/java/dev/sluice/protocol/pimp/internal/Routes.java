package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;

/**
 * Where the service and the {@code pimp:NAME} endpoints of one gateway meet. Either may start
 * first, and the service may restart under its routes.
 */
@Component(service = Routes.class)
public final class Routes {
  private final Map<String, TriggerSource> sources = new ConcurrentHashMap<>();
  private final Map<String, Reply> replies = new ConcurrentHashMap<>();
  private final AtomicReference<@Nullable Server> server = new AtomicReference<>();
  private volatile @Nullable OpenJobs openJobs;
  private volatile boolean draining;

  void add(String name, TriggerSource source) {
    if (sources.putIfAbsent(name, source) != null) {
      throw new ConfigurationException("another route already reads from pimp:" + name);
    }
  }

  void remove(String name, TriggerSource source) {
    sources.remove(name, source);
  }

  Optional<TriggerSource> source(String name) {
    return Optional.ofNullable(sources.get(name));
  }

  void expect(Reply reply) {
    replies.put(reply.reference(), reply);
  }

  void forget(Reply reply) {
    replies.remove(reply.reference());
  }

  Optional<Reply> reply(String reference) {
    return Optional.ofNullable(replies.get(reference));
  }

  /** Writes a job, which is failed at the next start if this gateway dies meanwhile. */
  <T> CompletableFuture<T> writing(UUID job, Supplier<CompletableFuture<T>> work) {
    Optional.ofNullable(openJobs).ifPresent(open -> open.begun(job));
    return Async.attempt(work)
        .whenComplete(
            (unused, failure) -> Optional.ofNullable(openJobs).ifPresent(open -> open.ended(job)));
  }

  /** Refuses triggers and runs until the service has started again. */
  void drain() {
    draining = true;
  }

  boolean isDraining() {
    return draining;
  }

  void started(Server running, OpenJobs open) {
    openJobs = open;
    draining = false;
    server.set(running);
  }

  void stopped(Server running) {
    if (server.compareAndSet(running, null)) {
      openJobs = null;
    }
  }

  Optional<Server> server() {
    return Optional.ofNullable(server.get());
  }

  /** The service, for an endpoint that cannot do without. */
  Server server(Endpoint endpoint) {
    Server running = server.get();
    if (running == null) {
      throw new ConfigurationException(
          endpoint
              + " needs the pimp service of a gateway file; name another buffer as pimp://HOST:PORT/JOB");
    }
    return running;
  }
}

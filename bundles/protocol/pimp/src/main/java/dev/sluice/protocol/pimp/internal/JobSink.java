package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.client.Client;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A sink that writes each stream as a job, which it creates unless it was given a key. */
final class JobSink implements Sink {
  private static final Logger LOG = System.getLogger(JobSink.class.getName());

  private final Routes routes;
  private final Supplier<Client> buffer;
  private final Optional<UUID> named;
  private final Optional<String> key;

  JobSink(Routes routes, Supplier<Client> buffer, Optional<UUID> named, Optional<String> key) {
    this.routes = routes;
    this.buffer = buffer;
    this.named = named;
    this.key = key;
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return Async.attempt(() -> write(buffer.get(), stream))
        .whenComplete(ByteStreams.cancelOnFailure(stream));
  }

  private CompletableFuture<Void> write(Client client, ByteStream stream) {
    String name = stream.metadata().name();
    Optional<UUID> known = named.or(() -> Names.findJobId(name));
    UUID id = known.orElseGet(UUID::randomUUID);
    if (key.isPresent()) {
      return routes.writing(id, () -> client.send(new Job(id, key.get()), stream));
    }
    Job job = Job.withRandomKey(id);
    return client
        .create(job)
        .thenCompose(
            unused -> {
              if (known.isEmpty()) {
                // Nobody can find the job without this line, so it is not a routine event.
                LOG.log(
                    Level.WARNING,
                    "{0} goes to the new job {1}",
                    Names.printable(name),
                    client.url(id));
              }
              return routes.writing(id, () -> client.send(job, stream));
            });
  }
}

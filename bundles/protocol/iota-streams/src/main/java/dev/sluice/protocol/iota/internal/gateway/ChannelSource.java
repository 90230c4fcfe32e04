package dev.sluice.protocol.iota.internal.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Participant;
import dev.sluice.protocol.iota.Writers;
import dev.sluice.protocol.iota.ddml.Ddml;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Delivers a channel's streams one after another, each once its signed end has been read. Its steps
 * follow each other on blocking threads, and it holds none while it waits.
 */
final class ChannelSource implements Source {
  private final Membership membership;
  private final Options options;
  private final boolean continuous;
  private final boolean latestOnly;
  private final Ddml ddml;
  private final Assembler assembler;
  private final Deque<Arrival> ready = new ArrayDeque<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private volatile boolean closed;
  private volatile CompletableFuture<Void> pause = completedFuture(null);
  private Place place = Place.START;
  private Optional<Path> placeFile = Optional.empty();
  private @Nullable Arrival latest;
  private long lastPacket = System.nanoTime();
  private boolean exhausted;

  ChannelSource(Membership membership, Spooler spooler, Options options, Source.Mode mode) {
    this.membership = membership;
    this.options = options;
    continuous = mode == Source.Mode.CONTINUOUS;
    latestOnly = !continuous && !options.get(EndpointOptions.EVERY);
    ddml = membership.ddml();
    assembler = new Assembler(ddml, spooler, options.find(EndpointOptions.NAME));
  }

  @Override
  public boolean yieldsMany() {
    return !latestOnly;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    if (started.getAndSet(true)) {
      return completedFuture(null);
    }
    return Async.blocking(this::open)
        .thenCompose(
            reader ->
                Async.repeat(
                    () ->
                        Async.blocking(() -> step(reader, downstream)).thenCompose(again -> again)))
        .whenComplete((unused, failure) -> release());
  }

  @Override
  public void close() {
    closed = true;
    pause.complete(null);
    if (!started.getAndSet(true)) {
      membership.close();
    }
  }

  private PacketReader open() throws IOException {
    Participant user = membership.user();
    placeFile =
        options
            .find(EndpointOptions.BOOKMARK)
            .or(() -> continuous ? Optional.of(membership.defaultBookmark()) : Optional.empty());
    if (placeFile.isPresent()) {
      place = Place.load(ddml, placeFile.get());
    }
    Writers writers = options.get(EndpointOptions.WRITERS);
    return place.bookmark().isEmpty() ? user.read(writers) : user.resume(place.bookmark(), writers);
  }

  /** Reads until a stream is ready or the channel has no more, and tells whether to go on. */
  private CompletableFuture<Boolean> step(PacketReader reader, Sink downstream) {
    while (ready.isEmpty() && !closed && !exhausted) {
      Optional<Packet> packet = reader.next();
      if (packet.isPresent()) {
        lastPacket = System.nanoTime();
        assembler.accept(packet.get(), this::begun, this::over);
      } else if (continuous || !finish()) {
        pause = Async.after(options.get(EndpointOptions.POLL));
        return closed ? completedFuture(false) : pause.thenApply(unused -> true);
      }
    }
    if (closed || ready.isEmpty()) {
      return completedFuture(false);
    }
    Arrival arrival = ready.remove();
    return Async.attempt(() -> downstream.write(arrival.open()))
        .handle((unused, failure) -> Optional.ofNullable(failure))
        .thenCompose(failure -> Async.blocking(() -> delivered(reader, arrival, failure)));
  }

  /** For a pipe that has caught up: ends it, unless a stream may still be on its way. */
  private boolean finish() {
    boolean expecting = latestOnly ? latest == null || !latest.isOver() : !assembler.isIdle();
    Duration patience = options.get(Services.TIMEOUT);
    if (expecting && System.nanoTime() - lastPacket < patience.toNanos()) {
      return false;
    }
    assembler.abandon("its end did not come in time", this::over);
    if (latestOnly) {
      if (latest == null) {
        throw new StreamException("the channel holds no such stream that this seed may read");
      }
      ready.add(latest);
    }
    exhausted = true;
    return true;
  }

  private void begun(Arrival arrival) {
    if (latestOnly) {
      if (latest != null && latest.isOver()) {
        latest.discard();
      }
      latest = arrival;
    }
  }

  private void over(Arrival arrival) {
    if (!latestOnly && !place.delivered().contains(arrival.id())) {
      ready.add(arrival);
    } else if (!arrival.equals(latest)) {
      arrival.discard();
    }
  }

  private boolean delivered(PacketReader reader, Arrival arrival, Optional<Throwable> failure)
      throws IOException {
    arrival.discard();
    if (failure.isPresent() && !arrival.isBroken() && placeFile.isPresent()) {
      // The place stays before this stream, so that it is delivered again.
      if (continuous) {
        throw StreamException.in("a stream was not committed", failure.get());
      }
      return false;
    }
    if (placeFile.isPresent()) {
      if (place.delivered().size() >= Place.MAX_DELIVERED) {
        assembler.abandon(Place.MAX_DELIVERED + " other streams ended before it", this::over);
      }
      place =
          assembler.isIdle() && ready.isEmpty()
              ? new Place(reader.bookmark(), List.of())
              : place.with(arrival.id());
      place.save(ddml, placeFile.get());
    }
    return true;
  }

  private void release() {
    assembler.abandon("the source was closed", Arrival::discard);
    ready.forEach(Arrival::discard);
    Optional.ofNullable(latest).ifPresent(Arrival::discard);
    Async.run(membership::close);
  }
}

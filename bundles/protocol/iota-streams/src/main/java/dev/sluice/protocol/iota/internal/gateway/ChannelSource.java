package dev.sluice.protocol.iota.internal.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Findings;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Writers;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.channel.Entry;
import dev.sluice.protocol.iota.internal.channel.Marks;
import dev.sluice.protocol.iota.internal.session.Cursor;
import dev.sluice.protocol.iota.internal.session.Session;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Delivers a channel's streams one after another, each once its signed end has been read. Its steps
 * follow each other on blocking threads, and it holds none while it waits.
 */
final class ChannelSource implements Source {
  private static final Logger LOG = System.getLogger(ChannelSource.class.getName());

  private final Membership membership;
  private final Options options;
  private final boolean continuous;
  private final boolean latestOnly;
  private final Ddml ddml;
  private final Assembler assembler;
  private final Latest latest = new Latest();
  private final Deque<Arrival> ready = new ArrayDeque<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private volatile boolean closed;
  private volatile CompletableFuture<Void> pause = completedFuture(null);
  private Place place = Place.START;
  private Optional<Path> placeFile = Optional.empty();
  private List<String> reported = List.of();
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
  public boolean waitsOutOutage(String name) {
    return continuous;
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

  private Cursor open() throws IOException {
    Session user = membership.user();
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
  private CompletableFuture<Boolean> step(Cursor reader, Sink downstream) {
    while (ready.isEmpty() && !closed && !exhausted) {
      Optional<Entry> packet = reader.nextPacket();
      if (packet.isPresent()) {
        lastPacket = System.nanoTime();
        assembler.accept(
            packet.get().slot(), packet.get().packet().orElseThrow(), this::begun, this::over);
      } else if (continuous || !finish(reader)) {
        if (continuous) {
          report(reader.findings().damage());
        }
        pause = Async.after(options.get(EndpointOptions.POLL));
        return closed ? completedFuture(false) : pause.thenApply(unused -> true);
      }
    }
    if (closed || ready.isEmpty()) {
      if (!closed && !latestOnly) {
        account(reader, Marks.NONE);
      }
      return completedFuture(false);
    }
    Arrival arrival = ready.remove();
    return Async.attempt(() -> downstream.write(arrival.open()))
        .handle((unused, failure) -> Optional.ofNullable(failure))
        .thenCompose(failure -> Async.blocking(() -> delivered(reader, arrival, failure)));
  }

  /** For a pipe that has caught up: ends it, unless a stream may still be on its way. */
  private boolean finish(Cursor reader) {
    List<Arrival> contenders = latest.contenders();
    boolean expecting =
        latestOnly
            ? contenders.isEmpty() || !contenders.stream().allMatch(Arrival::isOver)
            : !assembler.isIdle();
    Duration patience = options.get(Services.TIMEOUT);
    if (expecting
        && System.nanoTime() - lastPacket < patience.toNanos()
        && reader.findings().damage().isEmpty()) {
      return false;
    }
    assembler.abandon("its end did not come in time", this::over);
    if (latestOnly) {
      ready.add(choose(reader));
    }
    exhausted = true;
    return true;
  }

  private Arrival choose(Cursor reader) {
    List<Arrival> contenders = latest.contenders();
    if (contenders.isEmpty()) {
      account(reader, Marks.NONE);
      throw new StreamException("the channel holds no such stream that this seed may read");
    }
    Arrival chosen = contenders.get(contenders.size() - 1);
    // Damage to what the stream's writer had already seen cannot hide a later stream.
    account(reader, chosen.seen().orElseGet(() -> Marks.before(Stream.of(chosen.slot()))));
    if (contenders.size() > 1 && !chosen.isBroken()) {
      String doubt =
          contenders.stream()
              .map(one -> Marks.label(one.slot().chain()))
              .collect(Collectors.joining(" and ", "the last streams of ", " have no order"));
      // Plain packets and streams of earlier releases never have one, and must stay readable.
      if (contenders.stream().allMatch(one -> one.seen().isPresent())) {
        object(doubt + "; write a new version, or read them with all");
      } else {
        LOG.log(Level.WARNING, "{0}; taking the latter", doubt);
      }
    }
    return chosen;
  }

  /** Tells of all that was left out, and objects to damage outside the marks. */
  private void account(Cursor reader, Marks harmless) {
    Findings all = reader.findings();
    List<String> harmful = reader.findings(harmless).damage();
    report(all.omissions());
    report(all.damage().stream().filter(place -> !harmful.contains(place)).toList());
    if (!harmful.isEmpty()) {
      object(String.join("; ", harmful));
    }
  }

  private void object(String reason) {
    if (!options.get(EndpointOptions.LENIENT)) {
      throw new StreamException(reason + " (lenient reads on regardless)");
    }
    LOG.log(Level.WARNING, "{0}", reason);
  }

  private void report(List<String> sentences) {
    sentences.stream()
        .filter(sentence -> !reported.contains(sentence))
        .forEach(sentence -> LOG.log(Level.WARNING, "{0}", sentence));
    reported = sentences;
  }

  private void begun(Arrival arrival) {
    if (latestOnly) {
      latest.add(arrival);
    }
  }

  private void over(Arrival arrival) {
    if (!latestOnly && !place.delivered().contains(arrival.id())) {
      ready.add(arrival);
    } else if (!latest.holds(arrival)) {
      arrival.discard();
    }
  }

  private boolean delivered(PacketReader reader, Arrival arrival, Optional<Throwable> failure)
      throws IOException {
    arrival.discard();
    if (failure.isPresent() && !arrival.isBroken() && placeFile.isPresent()) {
      // The place stays before this stream, so that it is delivered again.
      if (continuous && !closed) {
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
    latest.discard();
    Async.run(membership::close);
  }
}

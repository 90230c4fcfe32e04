package dev.sluice.protocol.pipestream.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.session.ConnectionLostException;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Job;
import dev.sluice.protocol.pipestream.internal.transfer.StepVersions;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Workers that run one job: finds the least busy, and moves work away from one that is lost. */
public final class WorkerPool implements Workers.Pool {
  private static final Logger LOG = System.getLogger(WorkerPool.class.getName());

  /** A part that has outlived this many connections is probably what ends them. */
  private static final int MAX_MOVES = 8;

  /** How long the first part waits for the slower workers to connect. */
  private static final Duration LATECOMERS = Duration.ofSeconds(1);

  /** One part runs in each of a worker's lanes while the next is on its way. */
  private static final int PARTS_PER_LANE = 2;

  /** How long a fleet that may grow is waited for while it has no worker. */
  private static final Duration VACANCY = Duration.ofSeconds(30);

  private static final Duration LOOK_AGAIN = Duration.ofMillis(500);
  private static final Duration WATCH = Duration.ofMillis(50);

  /** How many workers are compared for one part. A larger fleet is counted only now and then. */
  static final int SAMPLE = 16;

  private static final long RECOUNT = Duration.ofMillis(100).toNanos();

  private final PipelineSpec job;
  private final Fleet fleet;
  private final Stragglers stragglers = new Stragglers();
  private final AtomicBoolean watching = new AtomicBoolean();
  private final VersionWatch versions = new VersionWatch();
  private final Set<Peer> lackingTheStep = ConcurrentHashMap.newKeySet();
  private volatile int counted;
  private volatile long countedAt;
  private final String ownVersions;
  private final Passes passes;
  private final Providers providers;
  private final Set<Object> reported =
      Collections.newSetFromMap(Collections.synchronizedMap(new java.util.WeakHashMap<>()));

  /** A worker, and the line to it. */
  record Choice(Peer peer, Line line) {}

  /** Gives what lets a worker run a job as its owner, if it is one of the job's own. */
  public interface Passes {
    Optional<UnaryOperator<Envelope>> of(Peer peer);
  }

  public WorkerPool(PipelineSpec job, Fleet fleet, Passes passes, Providers providers) {
    var own = new StepVersions(job.ownSteps(), Map.of(), job.base());
    this.ownVersions = own.of(own.namesIn(job.steps()));
    this.passes = passes;
    this.job = job;
    this.fleet = fleet;
    this.providers = providers;
  }

  @Override
  public CompletableFuture<Void> run(ByteStream input, Workers.Results results) {
    var begun = new AtomicBoolean();
    Sink sink =
        result -> {
          begun.set(true);
          return results.write(result);
        };
    results.stopped().thenAccept(input::cancel);
    // A claim needs all the bytes as one payload.
    return (job.deferral() && !input.metadata().isLive()
            ? Upload.spooled(providers.spooler().create(), input, providers)
            : Upload.of(input, providers))
        .thenCompose(
            upload ->
                runSomewhere(
                        results.stopped(),
                        Optional::empty,
                        choice -> {
                          results.placedOn(choice.peer().name());
                          return choice
                              .line()
                              .call(
                                  upload,
                                  null,
                                  envelope -> dress(envelope, choice.peer()),
                                  sink,
                                  results.stopped());
                        },
                        () -> upload.isRepeatable() && !begun.get(),
                        0)
                    .whenComplete((unused, failure) -> upload.release(failure)))
        .thenAccept(outcome -> outcome.reportTo(results));
  }

  @Override
  public Workers.Scatter scatter(Metadata whole) {
    return new Scattering(this, Envelope.of(whole), providers);
  }

  @Override
  public void close() {
    fleet.named().stream().filter(Peer::isLaunched).forEach(peer -> Async.run(peer::close));
  }

  /** A worker that joins counts only once it is there, or its share would queue at the others. */
  @Override
  public int parallelism() {
    long now = System.nanoTime();
    if (counted == 0 || now - countedAt > RECOUNT || fleet.peers().size() <= SAMPLE) {
      countedAt = now;
      counted = count(now);
    }
    return counted;
  }

  private int count(long now) {
    long lanes =
        lines()
            .filter(up -> !stragglers.isResting(up.peer(), now))
            .mapToInt(up -> up.line().connection().peer().lanes())
            .sum();
    if (lanes == 0) {
      lanes =
          fleet.peers().stream().filter(Peer::mayBeUp).count()
              * Runtime.getRuntime().availableProcessors();
    }
    int finishing = fleet.mayGrow() ? stragglers.partsOn(Peer::isRetired) : 0;
    return PARTS_PER_LANE * (int) Math.max(1, lanes) + finishing;
  }

  /** Whether some worker reads from a location by itself. A claim needs the bytes themselves. */
  CompletableFuture<Boolean> reaches(String location) {
    if (job.deferral()) {
      return completedFuture(false);
    }
    return choose(Optional::empty)
        .thenApply(unused -> lines().anyMatch(up -> up.line().reaches(location)));
  }

  /** Does a part's work on a worker, and gives it up through {@code stop} if that one straggles. */
  CompletableFuture<Outcome> watch(
      Stragglers.Run run,
      Peer peer,
      Function<CompletableFuture<Throwable>, CompletableFuture<Outcome>> work) {
    var stop = new CompletableFuture<Throwable>();
    if (job.deferral() || (!fleet.mayGrow() && fleet.named().size() == 1)) {
      return work.apply(stop);
    }
    stragglers.begun(
        run, peer, () -> stop.complete(new Stragglers.OvertakenException()), System.nanoTime());
    watchSoon();
    return Async.attempt(() -> work.apply(stop))
        .whenComplete(
            (unused, failure) -> stragglers.ended(run, peer, failure == null, System.nanoTime()));
  }

  private void watchSoon() {
    if (!watching.getAndSet(true)) {
      Async.after(WATCH)
          .thenRun(
              () -> {
                watching.set(false);
                if (stragglers.check(System.nanoTime())) {
                  watchSoon();
                }
              });
    }
  }

  /**
   * Does some work on the least busy worker, and on another if that one is lost.
   *
   * @param lastResort a line that takes no new work, but will go on with this
   * @param rewind makes the work ready to start again, and tells whether it could
   */
  CompletableFuture<Outcome> runSomewhere(
      CompletableFuture<Throwable> stop,
      Supplier<Optional<Choice>> lastResort,
      Function<Choice, CompletableFuture<Outcome>> work,
      BooleanSupplier rewind,
      int moves) {
    CompletableFuture<Choice> chosen = choose(lastResort);
    stop.thenAccept(chosen::completeExceptionally);
    return chosen.thenCompose(
        choice ->
            Async.attempt(() -> work.apply(requireWorker(choice)))
                .thenApply(outcome -> checked(choice.peer(), outcome))
                .exceptionallyCompose(
                    failure -> {
                      Throwable explained = choice.peer().explain(failure);
                      String reason = StreamException.describe(explained);
                      if (isForOthers(choice.peer(), explained) && rewind.getAsBoolean()) {
                        return runSomewhere(stop, lastResort, work, rewind, moves);
                      }
                      if (!isLoss(failure)) {
                        return failedFuture(
                            isWorkersOwn(failure)
                                ? new OutageException(reason, explained)
                                : explained);
                      }
                      if (moves == MAX_MOVES) {
                        throw new Workers.UnavailableException(reason);
                      }
                      warnIfLost(choice, failure);
                      if (!rewind.getAsBoolean()) {
                        throw new Workers.LostException(reason);
                      }
                      providers.counters().increment("pipestream.parts.moved");
                      return runSomewhere(stop, lastResort, work, rewind, moves + 1);
                    }));
  }

  private Outcome checked(Peer peer, Outcome outcome) {
    if (!outcome.text().isEmpty()) {
      versions.heard(peer.name(), outcome.text());
    } else if (!ownVersions.isEmpty() && passes.of(peer).isPresent()) {
      versions.heard(peer.name(), ownVersions);
    }
    return outcome;
  }

  /**
   * One of the job's own workers leaves the job to the standing ones, if only they have its step.
   */
  private boolean isForOthers(Peer peer, Throwable failure) {
    boolean leaves =
        failure instanceof ConfigurationException
            && StreamException.describe(failure).contains("is not installed")
            && passes.of(peer).isPresent()
            && (fleet.mayGrow()
                || fleet.named().stream().anyMatch(other -> passes.of(other).isEmpty()));
    if (leaves && lackingTheStep.add(peer)) {
      LOG.log(
          Level.WARNING,
          "going on without "
              + StreamException.describe(failure)
              + "; to use it too, add --step NAME=COMMAND");
    }
    return leaves;
  }

  private CompletableFuture<Choice> choose(Supplier<Optional<Choice>> lastResort) {
    return choose(lastResort, System.nanoTime() + VACANCY.toNanos());
  }

  private CompletableFuture<Choice> choose(Supplier<Optional<Choice>> lastResort, long deadline) {
    return leastBusy()
        .or(lastResort)
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> fleet.refresh().thenCompose(unused -> dialAll(lastResort, deadline)));
  }

  private CompletableFuture<Choice> dialAll(Supplier<Optional<Choice>> lastResort, long deadline) {
    var anyUp = new CompletableFuture<Void>();
    var dials = new LinkedHashMap<Peer, CompletableFuture<Optional<String>>>();
    fleet.peers().stream().filter(this::mayUse).forEach(peer -> dials.put(peer, dial(peer, anyUp)));
    CompletableFuture<Void> all = Async.all(List.copyOf(dials.values()));
    CompletableFuture<Void> enough = anyUp.thenCompose(unused -> Async.after(LATECOMERS));
    // One that joins meanwhile must not wait for those that have gone to be given up.
    return CompletableFuture.anyOf(
            all, enough, fleet.mayGrow() ? Async.after(LOOK_AGAIN.plus(LATECOMERS)) : all)
        .thenApply(unused -> anyUp.isDone())
        .thenCompose(
            up -> {
              if (up) {
                return choose(lastResort, deadline);
              }
              String reason =
                  Stream.concat(
                          fleet.emptyLists(),
                          dials.entrySet().stream()
                              .flatMap(
                                  dial ->
                                      dial
                                          .getValue()
                                          .getNow(
                                              Optional.of(
                                                  dial.getKey().name() + " has not answered yet"))
                                          .stream()))
                      .collect(Collectors.joining("; ", "no worker is available: ", ""));
              if (!fleet.mayGrow() || System.nanoTime() - deadline > 0) {
                throw new Workers.UnavailableException(new OutageException(reason, null));
              }
              warnOnce(fleet, reason + "; waiting " + VACANCY.toSeconds() + " s for one");
              return Async.after(LOOK_AGAIN).thenCompose(unused -> choose(lastResort, deadline));
            });
  }

  /** Gives the reason if the peer cannot be reached. */
  private CompletableFuture<Optional<String>> dial(Peer peer, CompletableFuture<Void> anyUp) {
    return peer.line()
        .handle(
            (line, failure) -> {
              if (failure == null) {
                anyUp.complete(null);
                return Optional.empty();
              }
              String reason = StreamException.describe(failure);
              anyUp.thenRun(() -> warnOnce(peer, "going on without a worker: " + reason));
              return Optional.of(reason);
            });
  }

  /** Of a few that are drawn at random, or of all if none of those is fit. */
  private Optional<Choice> leastBusy() {
    long now = System.nanoTime();
    Comparator<Choice> order =
        Comparator.comparing((Choice choice) -> stragglers.isResting(choice.peer(), now))
            .thenComparingDouble(choice -> choice.line().load());
    List<Peer> all = fleet.peers();
    if (all.size() <= SAMPLE) {
      return lines(all.stream()).min(order);
    }
    return lines(ThreadLocalRandom.current().ints(SAMPLE, 0, all.size()).mapToObj(all::get))
        .min(order)
        .filter(best -> !stragglers.isResting(best.peer(), now))
        .or(() -> lines(all.stream()).min(order));
  }

  private Stream<Choice> lines() {
    return lines(fleet.peers().stream());
  }

  private Stream<Choice> lines(Stream<Peer> peers) {
    return peers
        .filter(this::mayUse)
        .flatMap(peer -> peer.lineNow().map(line -> new Choice(peer, line)).stream());
  }

  boolean mayUse(Peer peer) {
    return !lackingTheStep.contains(peer);
  }

  /** Adds the job to an envelope. Only the job's own workers learn its commands. */
  Envelope dress(Envelope envelope, Peer peer) {
    Optional<UnaryOperator<Envelope>> pass = passes.of(peer);
    Envelope dressed =
        Job.write(job, pass.isPresent() ? job.ownSteps() : Map.of(), envelope)
            .with(Job.policy(job));
    return pass.isPresent() ? pass.get().apply(dressed) : dressed;
  }

  void warnIfLost(Choice choice, @Nullable Throwable failure) {
    if (failure != null
        && StreamException.unwrap(failure) instanceof ConnectionLostException lost) {
      warnOnce(choice.line(), "lost worker " + choice.peer().name() + ": " + lost.getMessage());
    }
  }

  void warnOnce(Object about, String message) {
    if (reported.add(about)) {
      LOG.log(Level.WARNING, message);
    }
  }

  private static Choice requireWorker(Choice choice) {
    if (choice.line().connection().peer().lanes() == 0) {
      throw new ConfigurationException(
          choice.peer().name() + " speaks PipeStream, but is no Sluice worker");
    }
    return choice;
  }

  /** What has gone wrong on a worker or on the way is no fault of the part. */
  private static boolean isWorkersOwn(Throwable failure) {
    return StreamException.unwrap(failure) instanceof PipeStreamException reported
        && Set.of(ErrorCode.CANCELLED, ErrorCode.INTEGRITY_ERROR, ErrorCode.INTERNAL_ERROR)
            .contains(reported.code());
  }

  static boolean isLoss(Throwable failure) {
    Throwable cause = StreamException.unwrap(failure);
    return cause instanceof ConnectionLostException
        || cause instanceof Stragglers.OvertakenException
        || (cause instanceof PipeStreamException reported
            && reported.code() == ErrorCode.UNAVAILABLE);
  }
}

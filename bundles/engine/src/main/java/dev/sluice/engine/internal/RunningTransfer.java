package dev.sluice.engine.internal;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.PartStatus;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Tally;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.engine.internal.account.Rejects;
import dev.sluice.engine.internal.account.RejectsFile;
import dev.sluice.engine.internal.flow.Execution;
import dev.sluice.engine.internal.flow.Ledger;
import dev.sluice.engine.internal.flow.Past;
import dev.sluice.engine.internal.naming.NameTable;
import dev.sluice.engine.internal.naming.Outlet;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Futures;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** One stream from its admission to its outcome, on its way through one generation. */
final class RunningTransfer implements Transfer {
  private final long id;
  private final PipelineSpec spec;
  private final Metadata metadata;
  private final Instant started = Instant.now();
  private final Past past;
  private final Rejects rejects;
  private final Ledger ledger;
  private final Execution execution;
  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private volatile Sink sinks = stream -> failedFuture(new IllegalStateException("not admitted"));

  RunningTransfer(
      long id,
      PipelineSpec spec,
      Metadata metadata,
      Past past,
      Rejects rejects,
      List<Ledger.Listener> listeners) {
    this.id = id;
    this.spec = spec;
    this.metadata = metadata;
    this.past = past;
    this.rejects = rejects;
    this.ledger = new Ledger(metadata, past, rejects, listeners);
    this.execution = new Execution(ledger, stream -> sinks.write(stream));
  }

  /**
   * Moves the stream through the current generation, or through the next if there is none now.
   *
   * @param outlet where it goes, in place of the generation's sinks
   */
  void start(ByteStream input, Generations generations, Optional<Outlet> outlet) {
    CompletableFuture<Generation> admitted = execution.waitFor(generations.admit(this));
    execution
        .during(
            input::cancel,
            () ->
                admitted.thenCompose(
                    generation ->
                        run(input, generation, outlet.map(List::of).orElse(generation.outlets()))
                            .thenCompose(unused -> keepRejects(generation))))
        .whenComplete(
            (unused, thrown) -> {
              Throwable failure = thrown == null ? null : execution.explain(thrown);
              ledger.tell(listener -> listener.streamEnded(this, failure));
              rejects.close();
              admitted.thenAccept(generation -> generation.leave(this));
              if (failure == null) {
                done.complete(null);
              } else {
                done.completeExceptionally(failure);
              }
            });
  }

  private CompletableFuture<Void> run(ByteStream input, Generation generation, List<Outlet> to) {
    if (past.isDone()) {
      input.cancel(new CancelledException("an earlier run has committed it"));
      return Futures.DONE;
    }
    var witness =
        new Outlet.Witness(
            name -> ledger.tell(listener -> listener.named(name)),
            place -> ledger.tell(listener -> listener.committed(place)));
    var each = new ArrayList<Sink>();
    var finishes = new ArrayList<Supplier<CompletableFuture<Void>>>();
    for (Outlet outlet : to) {
      NameTable.Owner owner =
          past.ownerIn(outlet).orElseGet(() -> new NameTable.Owner(spec.namesByOrigin()));
      each.add(result -> outlet.write(result, metadata, owner, past == Past.NONE, witness));
      finishes.add(() -> outlet.finish(owner, witness));
    }
    sinks = each.size() == 1 ? each.get(0) : new Tee(each, to);
    ByteStream entering =
        ByteStreams.restamp(
            input,
            given ->
                Attribute.ORIGIN.set(
                    Attribute.REJECTS.clear(Attribute.EARLIER.clear(given)), Origin.path(given)));
    return generation
        .steps()
        .run(entering, execution, to.stream().allMatch(Outlet::takesBack))
        .thenCompose(unused -> Async.all(finishes.stream().map(Supplier::get).toList()));
  }

  /** After the commit, so that a stream which fails and comes again leaves its rejects once. */
  private CompletableFuture<Void> keepRejects(Generation generation) {
    List<Payload> entries = execution.report().rejects();
    if (entries.isEmpty()) {
      return Futures.DONE;
    }
    return Async.run(
        () -> {
          generation
              .rejects()
              .map(outlet -> Rejects.into(outlet::add))
              .or(() -> RejectsFile.of(spec))
              .orElseGet(() -> Rejects.toCaller(sinks))
              .keep(metadata, entries);
          ledger.tell(listener -> listener.rejected(entries));
        });
  }

  @Override
  public long id() {
    return id;
  }

  @Override
  public String route() {
    return spec.name();
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public Instant started() {
    return started;
  }

  @Override
  public boolean isWaiting() {
    List<PartStatus> window = window();
    return !ledger.hasBegun()
        || (parts() == 0
            && !window.isEmpty()
            && window.stream().allMatch(part -> part.state() == PartStatus.State.WAITING));
  }

  @Override
  public long bytesIn() {
    return ledger.bytesIn();
  }

  @Override
  public long bytesOut() {
    return ledger.bytesOut();
  }

  @Override
  public long parts() {
    return ledger.parts();
  }

  @Override
  public Tally tally() {
    return ledger.tally(execution.report().failures());
  }

  @Override
  public List<PartStatus> window() {
    return execution.window();
  }

  @Override
  public List<String> missing() {
    return execution.report().missing();
  }

  @Override
  public List<Omission> omissions() {
    return execution.report().omissions();
  }

  @Override
  public CompletableFuture<Void> done() {
    return done.copy();
  }

  @Override
  public void cancel(String reason) {
    execution.cancel(new CancelledException(reason));
  }
}

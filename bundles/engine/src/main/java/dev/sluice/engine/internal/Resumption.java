package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.ResumableJob;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import dev.sluice.engine.internal.naming.Outlet;
import dev.sluice.engine.internal.plugin.Lease;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.engine.internal.resume.Job;
import dev.sluice.engine.internal.resume.Journal;
import dev.sluice.engine.internal.resume.Journals;
import dev.sluice.engine.internal.resume.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Starts the transfers of resumable jobs and routes, and refuses those that could not carry on. */
public final class Resumption {
  private final Plugins plugins;
  private final Journals journals;
  private final Transfers transfers;

  Resumption(Plugins plugins, Journals journals, Transfers transfers) {
    this.plugins = plugins;
    this.journals = journals;
    this.transfers = transfers;
  }

  /** Throws, with the reason, unless a job could be resumed. Opens nothing. */
  public void check(PipelineSpec spec, Endpoint from, List<Endpoint> to) {
    if (!isStorage(from)) {
      throw Journals.refusal(
          from + " cannot be read again; give a file, a folder or S3 as the source");
    }
    if (to.size() != 1) {
      throw Journals.refusal("it has more than one sink");
    }
    if (!isStorage(to.get(0))) {
      throw Journals.refusal(
          to.get(0)
              + " cannot take back what it was given; give a file, a folder, S3 or an index as the sink");
    }
    if (spec.joinsSource()) {
      throw Journals.refusal("its join has no split before it");
    }
  }

  /**
   * Moves one stream of a route, under a journal of its own if it is to be resumed {@code into} a
   * sink. Storage hands its streams on from threads that may block.
   *
   * @return its outcome, once its journal is closed
   */
  public CompletableFuture<Void> run(
      PipelineSpec spec,
      Optional<Endpoint> into,
      ByteStream input,
      Generations generations,
      Follower route)
      throws IOException {
    Optional<Stored> stored = into.flatMap(any -> input.stored());
    if (stored.isEmpty()) {
      return transfers
          .run(spec, input, generations, Optional.empty(), Optional.empty(), route)
          .done();
    }
    Journal journal = journals.open(job(stored.get().location(), into.orElseThrow(), spec));
    Progress progress = journal.begin(input.metadata().name(), stored.get());
    Transfer transfer =
        transfers.run(spec, input, generations, Optional.empty(), Optional.of(progress), route);
    return transfer
        .done()
        .handle((unused, failure) -> failure == null)
        .thenCompose(done -> Async.run(() -> journal.close(done)))
        .thenCompose(unused -> transfer.done());
  }

  /** Takes over the steps and the sink. */
  ResumableJob open(
      PipelineSpec spec, Endpoint from, Endpoint to, Generations generations, Outlet sink)
      throws IOException {
    Journal journal = journals.open(job(place(from), to, spec));
    journal.restoreNames(sink);
    return new ResumableJob() {
      private volatile boolean finished;

      @Override
      public Transfer run(ByteStream input) {
        Metadata metadata = input.metadata();
        // What is not stored, such as a file that cannot be opened, takes its ordinary course.
        Optional<Progress> progress =
            input.stored().map(stored -> journal.begin(metadata.name(), stored));
        return transfers.run(
            spec, input, generations, Optional.of(sink), progress, Follower.NOBODY);
      }

      @Override
      public void finish() {
        finished = true;
      }

      @Override
      public void close() {
        generations.close();
        try {
          if (journal.hasStreamsMidway() && !finished) {
            sink.suspend();
          } else {
            sink.close();
          }
        } finally {
          journal.close(finished);
        }
      }
    };
  }

  private boolean isStorage(Endpoint endpoint) {
    try (Lease<Connector> lease = plugins.connectors().lease(endpoint.scheme())) {
      return lease.plugin().isStorage(endpoint);
    }
  }

  private static Job job(String source, Endpoint to, PipelineSpec spec) {
    Optional<Path> folder =
        Optional.of(to)
            .filter(sink -> sink.scheme().equals("file"))
            .map(Resumption::path)
            .map(path -> Files.isDirectory(path) ? path : path.getParent());
    return new Job(source, place(to), spec, folder);
  }

  /** Where an endpoint leads, without its options, which may hold secrets that change. */
  private static String place(Endpoint endpoint) {
    return endpoint.authority().orElse("").isEmpty()
        ? endpoint.scheme() + ":" + path(endpoint)
        : endpoint.toString();
  }

  private static Path path(Endpoint endpoint) {
    return endpoint.base().resolve(endpoint.path()).toAbsolutePath().normalize();
  }
}

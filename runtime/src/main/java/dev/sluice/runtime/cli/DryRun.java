package dev.sluice.runtime.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** {@code --dry-run}: prints what a job would do. */
final class DryRun {
  private DryRun() {}

  static int print(Engine engine, PipelineSpec spec, Endpoint from, Endpoint to, boolean resume)
      throws IOException {
    List<String> places = engine.explain(spec, from, to, resume);
    var count = new AtomicLong();
    // Opening a listener or a queue would be an act of its own.
    boolean listed = Set.of("file", "s3").contains(from.scheme());
    try (Source source = listed ? engine.source(from, Source.Mode.ONCE) : null) {
      System.out.println("from " + from);
      for (int i = 0; i < places.size(); i++) {
        System.out.printf("step %s (%s)%n", spec.steps().get(i), places.get(i));
      }
      System.out.println("to " + to);
      if (source == null) {
        Logging.say("its streams cannot be listed without taking them; nothing was run");
        return Exit.DONE;
      }
      Async.await(
          source.start(
              stream -> {
                Metadata metadata = stream.metadata();
                stream.cancel(new CancelledException("it is a dry run"));
                count.incrementAndGet();
                System.out.println(
                    "stream "
                        + metadata.name()
                        + (metadata.length().isPresent()
                            ? " (" + JobSummary.size(metadata.length().getAsLong()) + ")"
                            : ""));
                return completedFuture(null);
              }));
      Omission.summaries(source.omissions()).forEach(Logging::say);
    }
    Logging.say("it would take " + JobSummary.count(count.get(), "stream") + "; nothing was run");
    return Exit.DONE;
  }
}

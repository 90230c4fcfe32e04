package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Attempt;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** {@code each}. */
@Component(service = Step.class)
public final class EachStep extends DescribedPlugin implements Step {
  private static final Option<String> COMMAND =
      Option.text("command", "a shell command that answers each line of stdin with one line");

  private final Watchdog watchdog = new Watchdog("");
  private final Set<Answerers> open = ConcurrentHashMap.newKeySet();
  private final Spooler spooler;

  @Activate
  public EachStep(@Reference Spooler spooler) {
    super(
        "each",
        "Has a command that keeps running answer each line",
        "sluice pipe in.jsonl split:lines,lines=100 'each:python3 model.py' join out.jsonl",
        COMMAND);
    this.spooler = spooler;
  }

  @Deactivate
  void close() {
    Async.all(open.stream().map(Answerers::close).toList()).join();
    watchdog.close();
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(COMMAND);
  }

  @Override
  public Transform configure(Options options) {
    var answerers = new Answerers(ShellProcess.Command.of(name(), COMMAND, options, watchdog));
    return new Transform() {
      @Override
      public ByteStream apply(ByteStream input) {
        return start(input, Optional.empty());
      }

      @Override
      public ByteStream apply(ByteStream input, Attempt attempt) {
        return start(input, Optional.of(attempt));
      }

      @Override
      public void close() {
        answerers.close().thenRun(() -> open.remove(answerers));
      }

      private ByteStream start(ByteStream input, Optional<Attempt> attempt) {
        open.add(answerers);
        var aborted = new CompletableFuture<Throwable>();
        var batches = new LineBatches(input, spooler);
        aborted.thenAccept(batches::cancel);
        Inquiry.Terms terms =
            new Inquiry.Terms(answerers, input.metadata(), attempt, spooler, aborted);
        return ByteStreams.produce(
            input.metadata().asLive().withContentType(null),
            out -> batches.forEach(batch -> new Inquiry(terms, batch).answer(out)),
            aborted::complete);
      }
    };
  }
}

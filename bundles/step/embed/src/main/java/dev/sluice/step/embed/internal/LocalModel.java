package dev.sluice.step.embed.internal;

import ai.onnxruntime.OrtException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.OutageException;
import dev.sluice.kit.Embedding;
import dev.sluice.kit.thread.Daemons;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@link MiniLm} on a thread for each core. It is loaded for the first text that is not known.
 */
final class LocalModel implements AutoCloseable {
  static final int THREADS = Runtime.getRuntime().availableProcessors();

  private final ExecutorService threads =
      Executors.newFixedThreadPool(THREADS, task -> Daemons.of("embed", task));
  private final KnownVectors known;
  private @Nullable MiniLm loaded;
  private volatile boolean closed;

  LocalModel(Path data) {
    known = new KnownVectors(data.resolve(KnownVectors.FILE), KnownVectors.CAPACITY);
  }

  /** As {@link Model#embed}. Without {@code cache}, the file of known vectors is left alone. */
  CompletableFuture<Embedding> embed(String text, boolean cache) {
    var result = new CompletableFuture<Embedding>();
    threads.execute(
        () -> {
          try {
            BooleanSupplier wanted = () -> !result.isDone() && !closed;
            float[] vector = cache ? recall(text, wanted) : model().embed(text, wanted);
            // What follows must not keep this thread from the next text.
            Async.run(() -> result.complete(new Embedding(MiniLm.NAME, vector)));
          } catch (OrtException e) {
            result.completeExceptionally(OutageException.at("the model failed", e));
          } catch (RuntimeException | Error e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  /** The native session must outlive each call into it. */
  @Override
  public void close() throws OrtException {
    closed = true;
    Daemons.stop(threads, Duration.ofSeconds(30));
    synchronized (this) {
      if (loaded != null && threads.isTerminated()) {
        loaded.close();
      }
    }
  }

  private float[] recall(String text, BooleanSupplier wanted) throws OrtException {
    float[] vector = known.find(text).orElse(null);
    if (vector == null) {
      vector = model().embed(text, wanted);
      known.keep(text, vector);
    }
    return vector;
  }

  private synchronized MiniLm model() {
    if (loaded == null) {
      loaded = new MiniLm();
    }
    return loaded;
  }
}

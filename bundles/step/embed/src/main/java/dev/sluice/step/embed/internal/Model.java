package dev.sluice.step.embed.internal;

import dev.sluice.kit.Embedding;
import java.util.concurrent.CompletableFuture;

/** Gives texts their vectors. */
interface Model {
  /** Must not block. Failing the future spares what work it can. */
  CompletableFuture<Embedding> embed(String text);
}

package dev.sluice.engine.internal.plugin;

import java.util.concurrent.CompletableFuture;

/** The right to use a plug-in. Its bundle does not finish stopping while the lease is held. */
public final class Lease<P> implements AutoCloseable {
  private final P plugin;
  private final String label;
  private final CompletableFuture<Void> withdrawn = new CompletableFuture<>();
  private final CompletableFuture<Void> outdated = new CompletableFuture<>();
  private final CompletableFuture<String> revoked = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  Lease(P plugin, String label) {
    this.plugin = plugin;
    this.label = label;
  }

  public P plugin() {
    return plugin;
  }

  /** Completes when a new lease would be on another plug-in, or on none. */
  public CompletableFuture<Void> outdated() {
    return outdated;
  }

  /** Completes when the plug-in wants to go: finish what is running, and start nothing new. */
  public CompletableFuture<Void> withdrawn() {
    return withdrawn;
  }

  /** Gives a reason when the plug-in has gone although this lease was still held. */
  public CompletableFuture<String> revoked() {
    return revoked;
  }

  @Override
  public void close() {
    ended.complete(null);
  }

  CompletableFuture<Void> ended() {
    return ended;
  }

  void revoke() {
    if (!ended.isDone()) {
      revoked.complete(label + " was removed and could wait no longer");
    }
  }
}

package dev.sluice.workers.launch.internal;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.route.Launcher;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.kit.Futures;
import dev.sluice.kit.Signals;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One worker of a job, through one {@link Session} after another. */
final class Relaunching implements Launcher.Launch {
  /** The first start and three more. */
  private static final int STARTS = 4;

  /**
   * One that has used these up, or never came up, is left alone for so long. A start so long ago is
   * forgotten.
   */
  private static final Duration REST = Duration.ofMinutes(5);

  private final String name;
  private final JobKeys keys;
  private final Supplier<Session> sessions;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final Object state = new Object();
  private @Nullable Session current;
  private boolean closing;
  private int starts;
  private Instant lastStart = Instant.MIN;
  private String trouble = "";

  Relaunching(String name, JobKeys keys, Supplier<Session> sessions) {
    this.name = name;
    this.keys = keys;
    this.sessions = sessions;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public TlsIdentity identity() throws IOException {
    return keys.ofCaller();
  }

  @Override
  public synchronized HostPort address() throws IOException {
    Session session;
    synchronized (state) {
      Optional<HostPort> running = Optional.ofNullable(current).flatMap(Session::address);
      if (running.isPresent()) {
        return running.get();
      }
      starts = lastStart.isBefore(Instant.now().minus(REST)) ? 0 : starts;
      if (closing || Signals.isStopping() || starts == STARTS) {
        throw new IOException(
            starts == STARTS ? trouble : name + " is not started, since the job is ending");
      }
      starts++;
      lastStart = Instant.now();
      trouble = name + " has died " + STARTS + " times";
      session = sessions.get();
      current = session;
    }
    try {
      return session.start();
    } catch (IOException e) {
      session.close();
      trouble = "cannot start " + name + ": " + StreamException.describe(e);
      starts = starts == 1 ? STARTS : starts;
      lastStart = Instant.now();
      throw new IOException(trouble, e);
    }
  }

  /** Completes once it has been closed and its process has ended. */
  CompletableFuture<Void> closed() {
    return closed;
  }

  @Override
  public void close() {
    Session last;
    synchronized (state) {
      closing = true;
      last = current;
    }
    (last == null ? Futures.DONE : last.close())
        .whenComplete((unused, failure) -> closed.complete(null));
  }
}

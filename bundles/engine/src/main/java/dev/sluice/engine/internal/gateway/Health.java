package dev.sluice.engine.internal.gateway;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Status.State;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.plugin.Changes;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/** The state of a service or route, which logs each change once, except for a swap. */
final class Health {
  private static final Logger LOG = System.getLogger(Health.class.getName());

  /** A state, and the reason if it is to wait. */
  record Reading(State state, String reason) {}

  private final String subject;
  private final Changes changes;
  private volatile Reading reading = new Reading(State.WAITING, "it is starting");
  private String logged = "";

  Health(Declaration subject, Changes changes) {
    this.changes = changes;
    this.subject = subject.toString();
  }

  Reading reading() {
    return reading;
  }

  void running() {
    if (!logged.isEmpty()) {
      logged = "";
      LOG.log(Level.INFO, subject + " is running");
    }
    reading = new Reading(State.RUNNING, "");
  }

  void finished() {
    reading = new Reading(State.FINISHED, "");
  }

  void waiting(Throwable why) {
    var next = new Reading(State.WAITING, StreamException.describe(why));
    if (!next.reason().equals(logged) && !changes.isPassing(why)) {
      logged = next.reason();
      LOG.log(Level.WARNING, subject + " waits: " + next.reason());
    }
    reading = next;
  }
}

package dev.sluice.engine.internal.gateway;

import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Status.State;
import dev.sluice.api.stream.StreamException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/** The state of a service or route, which logs each change once. */
final class Health {
  private static final Logger LOG = System.getLogger(Health.class.getName());

  /** A state, and the reason if it is to wait. */
  record Reading(State state, String reason) {}

  private static final Reading STARTING = new Reading(State.WAITING, "it is starting");

  private final String subject;
  private volatile Reading reading = STARTING;

  Health(Declaration subject) {
    this.subject = subject.toString();
  }

  Reading reading() {
    return reading;
  }

  void running() {
    if (reading.state() == State.WAITING && !reading.equals(STARTING)) {
      LOG.log(Level.INFO, subject + " is running");
    }
    reading = new Reading(State.RUNNING, "");
  }

  void finished() {
    reading = new Reading(State.FINISHED, "");
  }

  void waiting(Throwable why) {
    var next = new Reading(State.WAITING, StreamException.describe(why));
    if (!next.equals(reading)) {
      LOG.log(Level.WARNING, subject + " waits: " + next.reason());
    }
    reading = next;
  }
}

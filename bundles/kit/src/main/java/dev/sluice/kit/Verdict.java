package dev.sluice.kit;

import dev.sluice.api.endpoint.ReaderGoneException;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.util.List;

/** What a failure means for the part that met it. */
public enum Verdict {
  /** The part is to blame. It may be tried again, and a policy may let it go. */
  FAULT,
  /** Something that it needs is down or full. It may be tried again, and no policy lets it go. */
  OUTAGE,
  /** The work was cancelled, or cannot go on with any part. */
  STOP;

  private static final List<Class<? extends Throwable>> STOPS =
      List.of(
          BrokenStepException.class,
          CancelledException.class,
          ConfigurationException.class,
          ReaderGoneException.class,
          Workers.UnavailableException.class,
          Pause.class);

  public static Verdict of(Throwable failure) {
    if (STOPS.stream().anyMatch(type -> StreamException.find(failure, type).isPresent())) {
      return STOP;
    }
    // Whichever part asks next finds the heap full.
    return OutageException.explains(failure)
            || StreamException.find(failure, OutOfMemoryError.class).isPresent()
        ? OUTAGE
        : FAULT;
  }
}

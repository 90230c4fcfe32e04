package dev.sluice.api.route;

import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** A part in the window of a split, at one moment. */
@ProviderType
public interface PartStatus {

  /** Where a part has got to. One that has ended stays until the join has reached it. */
  enum State {
    WAITING,
    RUNNING,
    DONE,
    FAILED
  }

  /** Its place in its split, from 1. */
  long number();

  String name();

  long length();

  State state();

  /** The worker that has it or had it, unless it runs in this process. */
  Optional<String> worker();

  /** The parts of splits inside it that run in this process. */
  List<PartStatus> children();
}

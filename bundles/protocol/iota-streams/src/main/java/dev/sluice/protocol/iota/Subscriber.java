package dev.sluice.protocol.iota;

import org.osgi.annotation.versioning.ProviderType;

/** Anyone but the Author. It reads what it has keys for, and writes once a Keyload lists it. */
@ProviderType
public interface Subscriber extends Participant {
  /** Asks to join. The address must reach the Author by other means. */
  Address subscribe();

  /** Asks to leave, in the same way. */
  Address unsubscribe();
}

package dev.sluice.protocol.iota;

import java.util.List;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ProviderType;

/** The owner of a channel. Each change of members sends a new Keyload, and gives its address. */
@ProviderType
public interface Author extends Participant {
  /** The recipients of the latest Keyload, without the Author. */
  List<Identifier> members();

  /** Verifies a Subscribe and tells whose it is. Refuses that of a former member, as a replay. */
  Identifier applicant(Address subscribe);

  /** Verifies an Unsubscribe and tells whose it is. */
  Identifier leaver(Address unsubscribe);

  /** Admits the senders of Subscribe messages. */
  default Address accept(Address... subscribes) {
    return admit(Stream.of(subscribes).map(this::applicant).toArray(Identifier[]::new));
  }

  /**
   * Lets public keys, or pre-shared keys that this {@link #hold holds}, read all that follows. With
   * none, it only renews the session key.
   */
  Address admit(Identifier... newcomers);

  /**
   * Shuts members out of all that follows, on each branch unless {@link #useBranch} chose one. What
   * they could read before, they still can.
   */
  Address revoke(Identifier... members);
}

package dev.sluice.api.transport.message;

import java.util.Locale;
import org.osgi.annotation.versioning.ConsumerType;

/** Carries messages between sockets in ZeroMQ's roles. Offered as a service. */
@ConsumerType
public interface MessageTransport {
  /** What only some transports can do. */
  enum Ability {
    /** It listens on, and connects to, {@link MessageAddress.Ipc}. */
    UNIX_SOCKETS,
    /** A listener pauses one peer while the others go on, and a caller hears why it was refused. */
    PACING,
    /** {@link Peer.Ending#FINISHED} is told from a connection that broke after our last message. */
    CONFIRMED_FINISH
  }

  /** The name by which a user chooses this transport. */
  default String name() {
    return getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }

  default boolean can(Ability ability) {
    return true;
  }

  /** Starts a loop, which the caller closes. */
  MessageLoop open(String name);

  /** The public half of a CURVE secret key. Both are 32 bytes. */
  byte[] publicKey(byte[] secretKey);
}

package dev.sluice.api.transport.message;

import org.osgi.annotation.versioning.ConsumerType;

/** Carries messages between sockets in ZeroMQ's roles. Offered as a service. */
@ConsumerType
public interface MessageTransport {
  /** Starts a loop, which the caller closes. */
  MessageLoop open(String name);

  /** The public half of a CURVE secret key. Both are 32 bytes. */
  byte[] publicKey(byte[] secretKey);
}

package dev.sluice.api.transport.message;

import dev.sluice.api.transport.HostPort;
import java.nio.file.Path;

/** Where a socket is: {@code tcp://HOST:PORT} or {@code ipc://PATH}. */
public sealed interface MessageAddress {
  /** Reads an address. {@code HOST:PORT} means TCP, and the host {@code *} every interface. */
  static MessageAddress parse(String text) {
    String address = text.strip();
    if (address.matches("(?i)ipc://(@.*|\\*)")) {
      throw new IllegalArgumentException(
          "libzmq takes this for a socket without a file, which Java cannot open; write ipc://PATH");
    }
    if (address.matches("(?i)ipc://.+")) {
      return new Ipc(Path.of(address.substring("ipc://".length())));
    }
    try {
      return new Tcp(
          HostPort.parse(address.replaceFirst("(?i)^tcp://", "").replace("*:", "0.0.0.0:")));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("write tcp://HOST:PORT or ipc://PATH", e);
    }
  }

  /** A TCP port. */
  record Tcp(HostPort at) implements MessageAddress {
    @Override
    public String toString() {
      return "tcp://" + at;
    }
  }

  /** A Unix socket. */
  record Ipc(Path path) implements MessageAddress {
    @Override
    public String toString() {
      return "ipc://" + path;
    }
  }
}

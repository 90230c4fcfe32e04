package dev.sluice.transport.zeromq.internal;

import dev.sluice.api.transport.message.SocketSettings.Role;
import java.net.ProtocolException;
import java.util.function.Consumer;

/** A security handshake, and the protection of the frames that follow it. Does no I/O. */
interface Mechanism {
  String name();

  /** Sends the first command, if that falls to this end. */
  void start(Consumer<byte[]> out) throws ProtocolException;

  /** Takes the peer's next command, and tells whether the handshake is over. */
  boolean handshake(byte[] command, Consumer<byte[]> out) throws ProtocolException;

  default Frame seal(Frame frame) {
    return frame;
  }

  default Frame open(Frame frame) throws ProtocolException {
    return frame;
  }

  /** No security: each end just says what it is. */
  record Plain(Role role) implements Mechanism {
    @Override
    public String name() {
      return "NULL";
    }

    @Override
    public void start(Consumer<byte[]> out) {
      out.accept(Commands.command("READY", Commands.metadata(role)));
    }

    @Override
    public boolean handshake(byte[] command, Consumer<byte[]> out) throws ProtocolException {
      Commands.checkMetadata(Commands.body("READY", command), role);
      return true;
    }
  }
}

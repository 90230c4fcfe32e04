package dev.sluice.transport.zeromq.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.transport.message.SocketSettings.Role;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** The greeting, commands and metadata of ZMTP 3.0 (ZeroMQ RFC 23). */
final class Commands {
  static final int GREETING = 64;
  private static final int MECHANISM_AT = 12;
  private static final int MECHANISM_BYTES = 20;
  private static final String SOCKET_TYPE = "Socket-Type";

  private Commands() {}

  static byte[] greeting(String mechanism, boolean server) {
    return ByteBuffer.allocate(GREETING)
        .put(0, (byte) 0xFF)
        .put(9, (byte) 0x7F)
        .put(10, (byte) 3)
        .put(MECHANISM_AT, mechanism.getBytes(UTF_8))
        .put(MECHANISM_AT + MECHANISM_BYTES, (byte) (server ? 1 : 0))
        .array();
  }

  static void checkGreeting(byte[] greeting, String mechanism) throws ProtocolException {
    if (greeting[0] != (byte) 0xFF || (greeting[9] & 1) == 0 || greeting[10] < 3) {
      throw new ProtocolException("the peer does not speak ZeroMQ 4");
    }
    if (!new String(greeting, MECHANISM_AT, MECHANISM_BYTES, UTF_8).trim().equals(mechanism)) {
      throw new ProtocolException("one end uses CURVE and the other does not");
    }
  }

  static byte[] command(String name, byte[]... parts) {
    return join(shortText(name), join(parts));
  }

  static byte[] error(String reason) {
    return command("ERROR", shortText(reason));
  }

  static boolean is(String name, byte[] command) {
    int end = name.length() + 1;
    return command.length >= end && Arrays.equals(shortText(name), 0, end, command, 0, end);
  }

  /** What follows the name of a command that must be this one. */
  static ByteBuffer body(String name, byte[] command) throws ProtocolException {
    throwIfError(command);
    if (!is(name, command)) {
      throw new ProtocolException("the peer did not send " + name);
    }
    return ByteBuffer.wrap(command).position(name.length() + 1);
  }

  static void throwIfError(byte[] command) throws ProtocolException {
    if (is("ERROR", command)) {
      ByteBuffer body = ByteBuffer.wrap(command).position("ERROR".length() + 1);
      String reason = new String(take(body, body.get() & 0xFF), UTF_8).replaceAll("[^ -~]", "?");
      throw new ProtocolException(
          switch (reason) {
            case "400" -> "this CURVE key is not allowed";
            case "" -> "the peer refused the handshake; are the CURVE keys right?";
            default -> reason;
          });
    }
  }

  static byte[] metadata(Role role) {
    return command(SOCKET_TYPE, new byte[3], shortText(role.name()));
  }

  static void checkMetadata(ByteBuffer metadata, Role role) throws ProtocolException {
    List<String> partners =
        switch (role) {
          case PUSH -> List.of("PULL");
          case PULL -> List.of("PUSH");
          case XPUB -> List.of("SUB", "XSUB");
          case SUB -> List.of("XPUB", "PUB");
        };
    while (metadata.hasRemaining()) {
      String name = new String(take(metadata, metadata.get() & 0xFF), UTF_8);
      String value = new String(take(metadata, metadata.getInt()), UTF_8);
      if (name.equalsIgnoreCase(SOCKET_TYPE) && partners.contains(value)) {
        return;
      }
    }
    throw new ProtocolException(
        "the peer is no " + partners.get(0) + " socket; is the port right?");
  }

  static byte[] take(ByteBuffer from, int length) {
    if (length < 0 || length > from.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[length];
    from.get(bytes);
    return bytes;
  }

  static byte[] rest(ByteBuffer from) {
    return take(from, from.remaining());
  }

  static byte[] join(byte[]... parts) {
    var joined = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      joined.writeBytes(part);
    }
    return joined.toByteArray();
  }

  private static byte[] shortText(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    int length = Math.min(bytes.length, 0xFF);
    return ByteBuffer.allocate(1 + length).put((byte) length).put(bytes, 0, length).array();
  }
}

package dev.sluice.transport.zeromq.internal;

import static dev.sluice.transport.zeromq.internal.Commands.body;
import static dev.sluice.transport.zeromq.internal.Commands.command;
import static dev.sluice.transport.zeromq.internal.Commands.join;
import static dev.sluice.transport.zeromq.internal.Commands.rest;
import static dev.sluice.transport.zeromq.internal.Commands.take;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.api.transport.message.SocketSettings.Role;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** CurveZMQ (ZeroMQ RFC 26): HELLO, WELCOME, INITIATE and READY, then MESSAGE both ways. */
final class CurveMechanism implements Mechanism {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final HexFormat HEX = HexFormat.of();
  private static final String HELLO = "CurveZMQHELLO---";
  private static final String WELCOME = "WELCOME-";
  private static final String INITIATE = "CurveZMQINITIATE";
  private static final String VOUCH = "VOUCH---";
  private static final String READY = "CurveZMQREADY---";
  private static final String FROM_CLIENT = "CurveZMQMESSAGEC";
  private static final String FROM_SERVER = "CurveZMQMESSAGES";
  private static final int HELLO_BYTES = 200;
  private static final int HELLO_PADDING = 72;
  private static final int COOKIE = 96;
  private static final int LONG_NONCE = 16;

  private final Role role;
  private final boolean server;
  private final Set<String> peers;
  private final byte[] secret;
  private final byte[] transientSecret = random(Box.KEY);

  /** The connection keeps the server's state, so its cookie only has to be unguessable. */
  private final byte[] cookie = random(COOKIE);

  private byte[] peerTransient = {};
  private @Nullable Box session;
  private long sent;
  private long received = -1;

  CurveMechanism(Role role, SocketSettings.Curve keys, boolean server) {
    this.role = role;
    this.server = server;
    peers = keys.peers();
    secret = HEX.parseHex(keys.secretKey());
  }

  @Override
  public String name() {
    return "CURVE";
  }

  @Override
  public void start(Consumer<byte[]> out) throws ProtocolException {
    if (!server) {
      byte[] proof = sealNext(new Box(transientSecret, serverKey()), HELLO, new byte[64]);
      out.accept(
          command(
              "HELLO",
              new byte[] {1, 0},
              new byte[HELLO_PADDING],
              Box.publicKey(transientSecret),
              proof));
    }
  }

  @Override
  public boolean handshake(byte[] command, Consumer<byte[]> out) throws ProtocolException {
    if (session == null) {
      out.accept(server ? welcome(body("HELLO", command)) : initiate(body("WELCOME", command)));
      return false;
    }
    if (server) {
      admit(session, body("INITIATE", command), out);
    } else {
      Commands.checkMetadata(openNext(session, READY, body("READY", command)), role);
    }
    return true;
  }

  @Override
  public Frame seal(Frame frame) {
    byte[] flags = {(byte) (frame.has(Frame.COMMAND) ? 2 : frame.flags())};
    String prefix = server ? FROM_SERVER : FROM_CLIENT;
    return new Frame(
        0,
        command("MESSAGE", sealNext(requireNonNull(session), prefix, join(flags, frame.body()))));
  }

  @Override
  public Frame open(Frame frame) throws ProtocolException {
    String prefix = server ? FROM_CLIENT : FROM_SERVER;
    ByteBuffer plain = openNext(requireNonNull(session), prefix, body("MESSAGE", frame.body()));
    int flags = plain.get();
    return new Frame((flags & 2) != 0 ? Frame.COMMAND : flags & Frame.MORE, rest(plain));
  }

  private byte[] welcome(ByteBuffer hello) throws ProtocolException {
    if (hello.limit() != HELLO_BYTES || hello.get() != 1 || hello.get() != 0) {
      throw new ProtocolException("the peer does not speak CurveZMQ 1.0");
    }
    peerTransient = take(hello.position(hello.position() + HELLO_PADDING), Box.KEY);
    var box = new Box(secret, peerTransient);
    openNext(box, HELLO, hello);
    session = new Box(transientSecret, peerTransient);
    return command(
        "WELCOME", sealRandom(box, WELCOME, join(Box.publicKey(transientSecret), cookie)));
  }

  private byte[] initiate(ByteBuffer welcome) throws ProtocolException {
    ByteBuffer plain =
        ByteBuffer.wrap(
            new Box(transientSecret, serverKey())
                .open(WELCOME, take(welcome, LONG_NONCE), rest(welcome)));
    peerTransient = take(plain, Box.KEY);
    byte[] vouch =
        sealRandom(
            new Box(secret, peerTransient),
            VOUCH,
            join(Box.publicKey(transientSecret), serverKey()));
    byte[] identity = join(Box.publicKey(secret), vouch, Commands.metadata(role));
    session = new Box(transientSecret, peerTransient);
    return command("INITIATE", take(plain, COOKIE), sealNext(session, INITIATE, identity));
  }

  private void admit(Box box, ByteBuffer initiate, Consumer<byte[]> out) throws ProtocolException {
    boolean ours = MessageDigest.isEqual(cookie, take(initiate, COOKIE));
    ByteBuffer plain = openNext(box, INITIATE, initiate);
    byte[] client = take(plain, Box.KEY);
    byte[] vouched =
        new Box(transientSecret, client)
            .open(VOUCH, take(plain, LONG_NONCE), take(plain, 2 * Box.KEY + Box.TAG));
    if (!ours
        || !MessageDigest.isEqual(vouched, join(peerTransient, Box.publicKey(secret)))
        || !peers.contains(HEX.formatHex(client))) {
      out.accept(Commands.error("400"));
      throw new ProtocolException("the client's CURVE key is not allowed");
    }
    out.accept(command("READY", sealNext(box, READY, Commands.metadata(role))));
    Commands.checkMetadata(plain, role);
  }

  private byte[] sealNext(Box box, String prefix, byte[] plain) {
    byte[] nonce = ByteBuffer.allocate(Long.BYTES).putLong(++sent).array();
    return join(nonce, box.seal(prefix, nonce, plain));
  }

  private ByteBuffer openNext(Box box, String prefix, ByteBuffer sealed) throws ProtocolException {
    byte[] nonce = take(sealed, Long.BYTES);
    long count = ByteBuffer.wrap(nonce).getLong();
    if (count <= received) {
      throw new ProtocolException("a CURVE nonce was used again");
    }
    received = count;
    return ByteBuffer.wrap(box.open(prefix, nonce, rest(sealed)));
  }

  private static byte[] sealRandom(Box box, String prefix, byte[] plain) {
    byte[] nonce = random(LONG_NONCE);
    return join(nonce, box.seal(prefix, nonce, plain));
  }

  private byte[] serverKey() {
    return HEX.parseHex(peers.iterator().next());
  }

  private static byte[] random(int length) {
    byte[] bytes = new byte[length];
    RANDOM.nextBytes(bytes);
    return bytes;
  }
}

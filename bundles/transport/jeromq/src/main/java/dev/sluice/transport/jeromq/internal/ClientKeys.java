package dev.sluice.transport.jeromq.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.neilalexander.jnacl.crypto.curve25519;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import zmq.Msg;
import zmq.ZMQ;

/**
 * Tells JeroMQ which CURVE clients each listener admits (ZeroMQ RFC 27). Unasked, it admits all.
 */
public final class ClientKeys {
  private static final String ENDPOINT = "inproc://zeromq.zap.01";
  private static final int ENVELOPE = 4;
  private static final int DOMAIN = 4;
  private static final int KEY = 8;
  private final List<Predicate<String>> domains = new ArrayList<>();
  private final Socket socket;

  ClientKeys(Loop loop) throws IOException {
    socket = loop.openSocket(ZMQ.ZMQ_ROUTER, this::answer);
    socket.bind(ENDPOINT);
  }

  /** Calling jnacl also makes it a requirement of this bundle. For JeroMQ it is optional. */
  public static byte[] publicKey(byte[] secretKey) {
    byte[] key = new byte[secretKey.length];
    curve25519.crypto_scalarmult_base(key, secretKey);
    return key;
  }

  /** Returns the domain that a listener asks under. */
  String register(Predicate<String> admits) {
    domains.add(admits);
    return Integer.toString(domains.size() - 1);
  }

  /** The answer repeats the sender, the delimiter, the version and the request's id. */
  private void answer(List<Msg> request) {
    boolean admitted =
        request.size() > KEY
            && domains
                .get(Integer.parseInt(new String(request.get(DOMAIN).data(), UTF_8)))
                .test(HexFormat.of().formatHex(request.get(KEY).data()));
    request.subList(0, ENVELOPE).forEach(frame -> socket.send(new Msg(frame.data()), true));
    socket.send(new Msg((admitted ? "200" : "400").getBytes(UTF_8)), true);
    socket.send(new Msg(), true);
    socket.send(new Msg(), true);
    socket.send(new Msg(), false);
  }
}

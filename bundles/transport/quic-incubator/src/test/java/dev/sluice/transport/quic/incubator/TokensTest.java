package dev.sluice.transport.quic.incubator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

/** A relay answers a client with a Retry of its own, so that the client shows a made-up token. */
class TokensTest extends Loopback {
  // RFC 9001, section 5.8.
  private static final byte[] RETRY_KEY =
      HexFormat.of().parseHex("be0c690b9f66575a1d766b54e368c84e");
  private static final byte[] RETRY_NONCE = HexFormat.of().parseHex("461599d35d632bf2239825bb");
  private static final String TOKEN = "made-up";

  @Test
  void madeUpAddressTokenGetsNoAnswer() throws Exception {
    InetSocketAddress listener = listen(settings(identity, 1)).address().resolve();
    try (var near = new DatagramSocket(ANY_PORT.resolve());
        var far = new DatagramSocket(ANY_PORT.resolve())) {
      transport.connect(
          new HostPort("127.0.0.1", near.getLocalPort()), settings(identity, 1), client::accept);
      DatagramPacket plain = receive(near);
      byte[] retry = retry(ByteBuffer.wrap(plain.getData()));
      near.send(new DatagramPacket(retry, retry.length, plain.getSocketAddress()));
      DatagramPacket forged = receive(near);
      while (!new String(forged.getData(), UTF_8).contains(TOKEN)) {
        forged = receive(near);
      }

      far.send(new DatagramPacket(forged.getData(), forged.getLength(), listener));
      far.setSoTimeout(1000);
      assertThatThrownBy(() -> receive(far)).isInstanceOf(SocketTimeoutException.class);

      far.send(new DatagramPacket(plain.getData(), plain.getLength(), listener));
      far.setSoTimeout(20_000);
      assertThat(receive(far).getLength()).isPositive();
    }
  }

  private static DatagramPacket receive(DatagramSocket socket) throws IOException {
    var packet = new DatagramPacket(new byte[16_384], 16_384);
    socket.receive(packet);
    return packet;
  }

  private static byte[] retry(ByteBuffer initial) throws GeneralSecurityException {
    ByteBuffer destination = initial.slice(5, 1 + initial.get(5));
    int next = 5 + destination.remaining();
    ByteBuffer source = initial.slice(next, 1 + initial.get(next));
    ByteBuffer packet =
        ByteBuffer.allocate(128)
            .put((byte) 0xF0)
            .putInt(1)
            .put(source)
            .put((byte) 20)
            .put(noise(20))
            .put(TOKEN.getBytes(UTF_8));
    Cipher tag = Cipher.getInstance("AES/GCM/NoPadding");
    tag.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(RETRY_KEY, "AES"),
        new GCMParameterSpec(128, RETRY_NONCE));
    tag.updateAAD(destination);
    tag.updateAAD(packet.array(), 0, packet.position());
    return Arrays.copyOf(packet.put(tag.doFinal()).array(), packet.position());
  }
}

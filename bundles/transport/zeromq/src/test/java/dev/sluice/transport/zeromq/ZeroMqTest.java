package dev.sluice.transport.zeromq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.api.transport.message.SocketSettings.Curve;
import dev.sluice.api.transport.message.SocketSettings.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** Against JeroMQ. */
@Timeout(30)
class ZeroMqTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String SERVER = "11".repeat(32);
  private static final String CLIENT = "22".repeat(32);
  private static final MessageAddress ANY_PORT = MessageAddress.parse("tcp://127.0.0.1:0");

  private final ZeroMq transport = new ZeroMq();
  private final MessageLoop loop = transport.open("test");
  private final ZContext context = new ZContext();
  private final BlockingQueue<Object> events = new LinkedBlockingQueue<>();
  private final CountDownLatch greeted = new CountDownLatch(1);
  private final Peer.Handler handler =
      new Peer.Handler() {
        @Override
        public void connected(Peer peer) {
          greeted.countDown();
        }

        @Override
        public void received(Peer peer, List<byte[]> frames) {
          events.add(frames.stream().map(frame -> new String(frame, UTF_8)).toList());
        }

        @Override
        public void closed(Peer peer, Peer.Ending ending, String reason) {
          if (ending == Peer.Ending.REFUSED) {
            greeted.countDown();
            events.add(reason);
          }
        }
      };

  @AfterEach
  void stop() {
    context.close();
    transport.stop();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void framesOfAnySizeArriveUpToTheLimit(boolean curve) throws Exception {
    ZMQ.Socket push = push(curve, CLIENT);
    List<String> message = List.of("", "a".repeat(255), "b".repeat(256), "c".repeat(200_000));
    message.forEach(frame -> push.send(frame, frame.startsWith("c") ? 0 : ZMQ.SNDMORE));
    assertThat(events.take()).isEqualTo(message);
    push.send(new byte[300_001]);
    assertThat(events.take()).isEqualTo("a message is too long");
  }

  @Test
  void clientOutsideTheListIsRefused() throws Exception {
    push(true, "33".repeat(32));
    assertThat(events.take()).isEqualTo("the client's CURVE key is not allowed");
  }

  @Test
  void peerOfTheWrongRoleIsRefused() throws Exception {
    MessageAddress address = loop.listen(ANY_PORT, plain(Role.PULL), new Peer.Handler() {});
    loop.connect(address, plain(Role.SUB), handler);
    assertThat(events.take()).isEqualTo("the peer is no XPUB socket; is the port right?");
  }

  @Test
  void unixSocketIsPrivateAndReplacesNothingThatIsInUse(@TempDir Path folder) throws IOException {
    var socket = new MessageAddress.Ipc(folder.resolve("run/s"));
    loop.listen(socket, plain(Role.PULL), handler);
    assertThat(Files.getPosixFilePermissions(socket.path()))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThatThrownBy(() -> loop.listen(socket, plain(Role.PULL), handler))
        .hasMessageContaining("in use");
    var file = new MessageAddress.Ipc(Files.writeString(folder.resolve("file"), "mine"));
    assertThatThrownBy(() -> loop.listen(file, plain(Role.PULL), handler))
        .hasMessageContaining("in the way");
    loop.close();
    assertThat(folder.resolve("run")).isEmptyDirectory();
  }

  @Test
  void abstractSocketIsNotTakenForAFile() {
    assertThatThrownBy(() -> MessageAddress.parse("ipc://@name"))
        .hasMessageContaining("without a file");
    assertThat(MessageAddress.parse("ipc://./@name")).isInstanceOf(MessageAddress.Ipc.class);
  }

  /** JeroMQ now and then connects and never greets (its pull request 1022), so this redials. */
  private ZMQ.Socket push(boolean curve, String secret) throws IOException, InterruptedException {
    Optional<Curve> keys =
        Optional.of(new Curve(SERVER, Set.of(HEX.formatHex(publicKey(CLIENT))))).filter(k -> curve);
    MessageAddress address =
        loop.listen(ANY_PORT, new SocketSettings(Role.PULL, keys, 300_000, 10), handler);
    while (true) {
      ZMQ.Socket push = context.createSocket(SocketType.PUSH);
      if (curve) {
        push.setCurveServerKey(publicKey(SERVER));
        push.setCurvePublicKey(publicKey(secret));
        push.setCurveSecretKey(HEX.parseHex(secret));
      }
      push.connect(address.toString());
      if (greeted.await(3, TimeUnit.SECONDS)) {
        return push;
      }
      push.close();
    }
  }

  private byte[] publicKey(String secret) {
    return transport.publicKey(HEX.parseHex(secret));
  }

  private static SocketSettings plain(Role role) {
    return new SocketSettings(role, Optional.empty(), 100, 10);
  }
}

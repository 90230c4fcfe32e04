package dev.sluice.itests.pipestream.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import tech.kwik.core.QuicClientConnection;
import tech.kwik.core.QuicConnection;
import tech.kwik.core.QuicStream;
import tech.kwik.core.frame.HandshakeDoneFrame;
import tech.kwik.core.frame.StopSendingFrame;
import tech.kwik.core.log.NullLogger;
import tech.kwik.core.packet.QuicPacket;
import tech.kwik.core.server.ApplicationProtocolConnection;
import tech.kwik.core.server.ServerConnectionConfig;
import tech.kwik.core.server.ServerConnector;

/** An endpoint on Kwik that knows only the plain draft, and shares no code with Sluice. */
public final class PlainPeer implements AutoCloseable {
  private static final String ALPN = "pipestream/1";
  private static final int DIALS = 5;

  /** Kwik can forget to go on with a write that takes more than one packet. */
  private static final int PIECE = 500;

  public final BlockingQueue<Entity> entities = new LinkedBlockingQueue<>();

  /** All frames but statuses, whole. */
  public final List<byte[]> frames = new CopyOnWriteArrayList<>();

  private final Map<String, List<Integer>> statuses = new ConcurrentHashMap<>();
  private final CompletableFuture<QuicStream> control = new CompletableFuture<>();
  private final CompletableFuture<Map<?, ?>> capabilities = new CompletableFuture<>();
  private final CompletableFuture<Long> closeCode = new CompletableFuture<>();
  private final CompletableFuture<Long> stopCode = new CompletableFuture<>();
  private final CompletableFuture<Void> confirmed = new CompletableFuture<>();
  private volatile QuicConnection connection;
  private volatile long cursor;
  private DatagramSocket socket;

  /** A received entity. Its payload is as long as its header said, and matches its checksum. */
  public record Entity(Map<?, ?> header, ByteBuffer payload) {
    public long number(String key) {
      return header.containsKey(key) ? (Long) header.get(key) : 0;
    }
  }

  private PlainPeer() {}

  /**
   * Connects and opens stream 0, and sends nothing yet. Kwik's threads race in its handshake, over
   * the ServerHello and over the list of messages to send, and about one in 200 fails. So this
   * redials until one is confirmed.
   */
  public static PlainPeer connect(String address, Path keys) throws Exception {
    for (int attempt = 1; ; attempt++) {
      var peer = new PlainPeer();
      try {
        peer.dial(address, keys);
        return peer;
      } catch (ConnectException | ExecutionException | TimeoutException e) {
        if (attempt == DIALS) {
          throw e;
        }
      }
    }
  }

  private void dial(String address, Path keys) throws Exception {
    QuicClientConnection client =
        QuicClientConnection.newBuilder()
            .uri(URI.create("pipestream://" + address.replace("127.0.0.1", "localhost")))
            .applicationProtocol(ALPN)
            .customTrustStore(new Keys(keys).trusted())
            .clientKeyManager(new Keys(keys).own())
            .clientKey(Keys.PASSWORD)
            .maxOpenPeerInitiatedUnidirectionalStreams(100)
            .logger(new Watcher())
            .build();
    adopt(client);
    client.setPeerInitiatedStreamCallback(this::accept);
    client.connect();
    confirmed.get(10, TimeUnit.SECONDS);
    accept(client.createStream(true));
  }

  /** Listens for one connection, and answers its capabilities with these. */
  public static PlainPeer listen(Path keys, byte[] answer) throws Exception {
    var peer = new PlainPeer();
    peer.socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    ServerConnector server =
        ServerConnector.builder()
            .withPort(peer.socket.getLocalPort())
            .withSocket(peer.socket)
            .withKeyStore(new Keys(keys).own(), "node", Keys.PASSWORD.toCharArray(), "secp256r1")
            .withConfiguration(
                ServerConnectionConfig.builder()
                    .maxOpenPeerInitiatedBidirectionalStreams(1)
                    .maxOpenPeerInitiatedUnidirectionalStreams(100)
                    .build())
            .withLogger(new NullLogger())
            .build();
    server.registerApplicationProtocol(
        ALPN,
        new tech.kwik.core.server.ApplicationProtocolConnectionFactory() {
          @Override
          public ApplicationProtocolConnection createConnection(
              String protocol, QuicConnection accepted) {
            peer.adopt(accepted);
            return new ApplicationProtocolConnection() {
              @Override
              public void acceptPeerInitiatedStream(QuicStream stream) {
                peer.accept(stream);
              }
            };
          }

          @Override
          public int maxConcurrentPeerInitiatedUnidirectionalStreams() {
            return 100;
          }

          @Override
          public int maxConcurrentPeerInitiatedBidirectionalStreams() {
            return 1;
          }
        });
    server.start();
    peer.capabilities.thenRun(() -> peer.control(answer));
    return peer;
  }

  public String address() {
    return "127.0.0.1:" + socket.getLocalPort();
  }

  /** Sends capabilities, and gives the other side's. */
  public Map<?, ?> negotiate(byte[] offer) {
    control(offer);
    return soon(capabilities);
  }

  public synchronized void control(byte[]... bytes) {
    write(soon(control), false, bytes);
  }

  public void resetControl() {
    soon(control).resetStream(0);
  }

  /** Closes with an application error code once the other side's capabilities have come. */
  public void closeOnCapabilities(long code) {
    capabilities.thenRun(() -> connection.close(code, ""));
  }

  /** Sends a whole one-way stream. */
  public void stream(byte[] bytes) {
    write(open(false), true, bytes);
  }

  /** Sends the start of a stream, and leaves it open. */
  public QuicStream begin(boolean twoWay, byte[] bytes) {
    QuicStream stream = open(twoWay);
    write(stream, false, bytes);
    return stream;
  }

  public List<Integer> statuses(long scope, long id) {
    return statuses.computeIfAbsent(scope + "/" + id, key -> new CopyOnWriteArrayList<>());
  }

  public void awaitStatus(int status, long scope, long id) {
    awaitThat(() -> statuses(scope, id).contains(status));
  }

  public byte[] awaitFrame(int type) {
    Callable<Optional<byte[]>> find =
        () -> frames.stream().filter(frame -> (frame[0] & 0xFF) == type).findFirst();
    return await().atMost(Duration.ofMinutes(1)).until(find, Optional::isPresent).orElseThrow();
  }

  public void awaitThat(Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(5))
        .failFast("closed", () -> closeCode.isDone() && !condition.call())
        .until(condition);
  }

  /** The last cursor that a status carried. */
  public long cursor() {
    return cursor;
  }

  /** The application error code of the other side's CONNECTION_CLOSE. */
  public long closeCode() {
    return soon(closeCode);
  }

  /** The code of the other side's first STOP_SENDING. */
  public long stopCode() {
    return soon(stopCode);
  }

  @Override
  public void close() {
    if (connection != null) {
      connection.close();
    }
  }

  private static <T> T soon(CompletableFuture<T> event) {
    return event.orTimeout(30, TimeUnit.SECONDS).join();
  }

  private void adopt(QuicConnection made) {
    connection = made;
    made.setConnectionListener(
        event -> closeCode.complete(Objects.requireNonNullElse(event.applicationErrorCode(), 0L)));
  }

  private QuicStream open(boolean twoWay) {
    try {
      return connection.createStream(twoWay);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(QuicStream stream, boolean last, byte[]... parts) {
    try {
      for (byte[] part : parts) {
        for (int at = 0; at < part.length; at += PIECE) {
          stream.getOutputStream().write(part, at, Math.min(PIECE, part.length - at));
        }
      }
      if (last) {
        stream.getOutputStream().close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void accept(QuicStream stream) {
    var in = new DataInputStream(stream.getInputStream());
    Runnable reading =
        () -> {
          try {
            if (stream.isUnidirectional()) {
              readEntity(in);
              return;
            }
            control.complete(stream);
            while (true) {
              readFrame(in);
            }
          } catch (IOException ended) {
            // The tests look at how the connection closed.
          }
        };
    var thread = new Thread(reading);
    thread.setDaemon(true);
    thread.start();
  }

  private void readEntity(DataInputStream in) throws IOException {
    Map<?, ?> header = Cbor.decode(in.readNBytes(in.readInt()));
    byte[] payload = in.readAllBytes();
    assertThat(header.get("payload-length")).isEqualTo((long) payload.length);
    assertThat(header.get("checksum")).isEqualTo(Wire.sha256(payload));
    entities.add(new Entity(header, ByteBuffer.wrap(payload)));
  }

  private void readFrame(DataInputStream in) throws IOException {
    int type = in.readUnsignedByte();
    if (type == 0x50) {
      int status = in.readUnsignedByte() & 0x0F;
      int flags = in.readUnsignedShort();
      long id = Integer.toUnsignedLong(in.readInt());
      long scope = Integer.toUnsignedLong(in.readInt());
      in.readInt();
      cursor = (flags & 0x4000) != 0 ? Integer.toUnsignedLong(in.readInt()) : cursor;
      in.skipNBytes((flags & 0x8000) != 0 ? in.readInt() : 0);
      statuses(scope, id).add(status);
      return;
    }
    byte[] rest =
        in.readNBytes(type >= 0x80 ? in.readInt() : Map.of(0x54, 71, 0x55, 11, 0x56, 7).get(type));
    frames.add(ByteBuffer.allocate(1 + rest.length).put((byte) type).put(rest).array());
    if (type == 0x80) {
      capabilities.complete(Cbor.decode(rest));
    }
  }

  /** Kwik tells only its logger why it gave up, and of HANDSHAKE_DONE and STOP_SENDING. */
  private final class Watcher extends NullLogger {
    @Override
    public void error(String message, Throwable cause) {
      System.getLogger("Kwik").log(System.Logger.Level.ERROR, message, cause);
      confirmed.completeExceptionally(cause);
    }

    @Override
    public void received(Instant time, int datagram, QuicPacket packet) {
      for (Object frame : packet.getFrames()) {
        if (frame instanceof StopSendingFrame stop) {
          stopCode.complete(stop.getErrorCode());
        } else if (frame instanceof HandshakeDoneFrame) {
          confirmed.complete(null);
        }
      }
    }
  }
}

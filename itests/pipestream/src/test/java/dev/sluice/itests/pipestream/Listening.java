package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.itests.pipestream.peer.PlainPeer;
import dev.sluice.itests.pipestream.peer.Wire;
import dev.sluice.protocol.pipestream.PipeStream;
import dev.sluice.transport.quic.QuicTransport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceLock;

/**
 * Sluice's server, from its plain API, and plain peers that call it. The default route commits each
 * text, refuses one that has an x, and holds one that says wait.
 */
@Execution(ExecutionMode.CONCURRENT)
@ResourceLock("listening")
abstract class Listening {
  @TempDir static Path home;
  private static QuicTransport quic;
  private static PipeStream pipeStream;

  final List<String> committed = new CopyOnWriteArrayList<>();
  final CompletableFuture<Void> gate = new CompletableFuture<>();
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  Service server;

  @BeforeAll
  static void makeKeys() throws IOException {
    quic = new QuicTransport();
    pipeStream =
        new PipeStream(
            quic,
            new CborCodec(),
            Crypto.of(new JdkCrypto()),
            new PrivateAuthority().identity(home.resolve("keys")));
  }

  @AfterAll
  static void closeTransport() {
    quic.close();
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable one : opened) {
      one.close();
    }
  }

  PlainPeer connect() throws Exception {
    Map<String, String> options = Map.of("drain", "5s", "max-entity-size", "1MiB");
    server =
        pipeStream.withOptions(options).listen(HostPort.parse("0"), Map.of("default", this::take));
    opened.push(server);
    PlainPeer peer = PlainPeer.connect(server.address(), home.resolve("keys"));
    opened.push(peer);
    return peer;
  }

  /** Sluice's own client, of a server whose default route is this sink. */
  PipeStream.Client clientOf(Sink route) throws IOException {
    server = pipeStream.listen(HostPort.parse("0"), Map.of("default", route));
    opened.push(server);
    PipeStream.Client client = pipeStream.connect(HostPort.parse(server.address()));
    opened.push(client);
    return client;
  }

  PlainPeer negotiate(int layer, Object... limits) throws Exception {
    PlainPeer peer = connect();
    peer.negotiate(Wire.capabilities(layer, limits));
    return peer;
  }

  CompletableFuture<Void> take(ByteStream stream) {
    return ByteStreams.readAll(stream, 1 << 20)
        .thenApply(bytes -> new String(bytes, UTF_8))
        .thenCompose(
            text -> (text.equals("wait") ? gate : completedFuture(null)).thenApply(unused -> text))
        .thenAccept(
            text -> {
              if (text.contains("x")) {
                throw new StreamException("an x");
              }
              committed.add(text);
            });
  }
}

package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.transport.HostPort;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pipestream.PipeStream;
import dev.sluice.transport.quic.QuicTransport;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Orders PipeStream's streams with a checkpoint and a barrier, and has a route pause one. */
public final class OrderingExample {
  private OrderingExample() {}

  public static void main(String[] args) throws IOException {
    Sink print = stream -> ByteStreams.readAll(stream, 1024).thenAccept(System.out::writeBytes);

    TlsIdentity identity = new PrivateAuthority().identity(Path.of("keys"));
    try (var quic = new QuicTransport()) {
      var pipes = new PipeStream(quic, new CborCodec(), Crypto.of(new JdkCrypto()), identity);
      Map<String, Sink> routes = Map.of("inbox", print, "later", pausingOnce(print));
      try (Service server = pipes.listen(HostPort.parse("127.0.0.1:0"), routes);
          PipeStream.Client client = pipes.connect(HostPort.parse(server.address()))) {
        sendInOrder(client);
        client.send("later", line("hello")).join();
      }
    }
  }

  private static void sendInOrder(PipeStream.Client client) {
    List<ByteStream> pages = List.of(line("page"), line("page"));
    ByteStream index = line("index");
    ByteBuffer header = UTF_8.encode("id\n");
    List<ByteBuffer> rows = List.of(UTF_8.encode("1\n"), UTF_8.encode("2\n"));

    var sent = pages.stream().map(page -> client.send("inbox", page)).toList();
    client.checkpoint();
    client.send("inbox", index).join(); // leaves only after every page has ended
    sent.forEach(CompletableFuture::join); // throws if one ended in failure

    PipeStream.Parent table = client.dehydrate("inbox", Metadata.named("table.csv"));
    table.child(header);
    table.barrier().join(); // the peer has the header
    rows.forEach(table::child);
    table.seal().join();
  }

  private static Sink pausingOnce(Sink print) {
    byte[] state = "asked once".getBytes(UTF_8);
    return stream ->
        Pause.state(stream.metadata()).isPresent()
            ? print.write(stream)
            : failedFuture(Pause.yieldFor(Duration.ofSeconds(1), Pause.Reason.RATE_LIMITED, state));
  }

  private static ByteStream line(String text) {
    return ByteStreams.of(Metadata.named(text), (text + "\n").getBytes(UTF_8));
  }
}

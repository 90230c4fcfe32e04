package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.transport.HostPort;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pipestream.PipeStream;
import dev.sluice.transport.quic.QuicTransport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** Sends a stream to a listener of its own, which prints it. */
public final class PipeStreamExample {
  private PipeStreamExample() {}

  public static void main(String[] args) throws IOException {
    byte[] bytes = "hello".getBytes(UTF_8);
    Sink print = stream -> ByteStreams.readAll(stream, 1024).thenAccept(System.out::writeBytes);

    TlsIdentity identity = new PrivateAuthority().identity(Path.of("keys"));
    try (var quic = new QuicTransport()) {
      var pipes = new PipeStream(quic, new CborCodec(), Crypto.of(new JdkCrypto()), identity);
      try (Service server = pipes.listen(HostPort.parse("127.0.0.1:0"), Map.of("inbox", print));
          PipeStream.Client client = pipes.connect(HostPort.parse(server.address()))) {
        client.send("inbox", ByteStreams.of(Metadata.named("greeting"), bytes)).join();
      }
    }
  }
}

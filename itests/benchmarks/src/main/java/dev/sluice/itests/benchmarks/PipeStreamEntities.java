package dev.sluice.itests.benchmarks;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.transport.HostPort;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pipestream.PipeStream;
import dev.sluice.transport.quic.QuicTransport;
import java.io.IOException;
import java.util.Map;

/** Streams through PipeStream's public API, hashed on both sides, until each is COMPLETE. */
final class PipeStreamEntities {
  private PipeStreamEntities() {}

  /** A datagram size of 0 leaves the choice to the transport. */
  static double rate(int size, int datagram) throws IOException {
    PipeStream pipeStream =
        new PipeStream(
                new QuicTransport(),
                new CborCodec(),
                Crypto.of(new JdkCrypto()),
                Benchmarks.identity())
            .withOptions(datagram == 0 ? Map.of() : Map.of("datagram", Integer.toString(datagram)));
    Sink drain = stream -> ByteStreams.forEach(stream, chunk -> completedFuture(null));
    Service server = pipeStream.listen(HostPort.parse("0"), Map.of("default", drain));
    PipeStream.Client client = pipeStream.connect(HostPort.parse(server.address()));
    byte[] payload = Entities.payload(size);
    return ClosedLoop.rate(
        Entities.inFlight(size),
        () -> client.send("default", ByteStreams.of(Metadata.named("entity"), payload)));
  }
}

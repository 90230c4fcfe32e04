package dev.sluice.protocol.pipestream;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.server.Inlets;
import dev.sluice.protocol.pipestream.internal.server.Offer;
import dev.sluice.protocol.pipestream.internal.server.Server;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Node;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Sends streams to PipeStream peers and takes theirs.
 *
 * <pre>{@code
 * var pipeStream = new PipeStream(quic, new CborCodec(), Crypto.of(new JdkCrypto()), identity);
 * try (var client = pipeStream.connect(HostPort.parse("127.0.0.1:7443"))) {
 *   client.send("inbox", ByteStreams.of(Metadata.named("hello.txt"), bytes)).join();
 * }
 * }</pre>
 *
 * <p>In a framework it is also offered as a service. It is not for others to extend.
 */
@ProviderType
public class PipeStream {
  private final Node node;
  private final Settings settings;

  /** A peer, to which the connection is made again if it is lost. */
  @ProviderType
  public interface Client extends AutoCloseable {

    /** Completes when the peer has committed the stream to that route. */
    CompletableFuture<Void> send(String route, ByteStream stream);

    /**
     * Begins a stream that is sent child by child, which needs Layer 1. It blocks until there is a
     * connection, and any checkpoint has passed.
     */
    Parent dehydrate(String route, Metadata metadata);

    /**
     * Completes when all that was sent before has ended, well or not. What follows waits for that.
     */
    CompletableFuture<Void> checkpoint();

    @Override
    void close();
  }

  /** A parent entity, whose children reach the route in order as one stream. */
  @ProviderType
  public interface Parent {
    /** Sends bytes that the caller no longer changes. Completes when the peer has taken them. */
    CompletableFuture<Void> child(ByteBuffer bytes);

    /** Sends a BARRIER, and completes when the peer has taken every child so far. */
    CompletableFuture<Void> barrier();

    /** Says that no child follows. Completes when the peer has committed the stream. */
    CompletableFuture<Void> seal();

    /** Gives the stream up, so that the peer commits none of it. */
    void abort(Throwable reason);
  }

  public PipeStream(
      MultiplexedTransport transport, Codec cbor, Crypto crypto, TlsIdentity identity) {
    this(
        new Node(
            transport,
            new Providers(
                () -> cbor,
                Optional::empty,
                crypto,
                Spooler.withDefaults(),
                new Counters(),
                Async::run),
            () -> identity),
        Settings.of(Map.of()));
  }

  private PipeStream(Node node, Settings settings) {
    this.node = node;
    this.settings = settings;
  }

  /**
   * The same with other limits, under the keys that the {@code pipestream} service has for them.
   */
  public PipeStream withOptions(Map<String, String> options) {
    Settings changed = Settings.of(options);
    changed.check();
    return new PipeStream(node, changed);
  }

  /** Returns once the peer has let this side in, or throws {@link StreamException}. */
  public Client connect(HostPort address) {
    var peer = new Peer(node, settings, address.toString(), () -> address);
    Async.await(peer.connect());
    return new OrderedClient(peer, node.providers());
  }

  /** Hands each stream to the sink of its route. One that names none goes to {@code default}. */
  public Service listen(HostPort address, Map<String, Sink> routes) throws IOException {
    var inlets = new Inlets();
    routes.forEach(inlets::add);
    return new Server(node, settings, address, Offer.routes(inlets));
  }
}

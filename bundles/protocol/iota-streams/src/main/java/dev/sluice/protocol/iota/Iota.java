package dev.sluice.protocol.iota;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.Curve25519;
import dev.sluice.api.crypto.Keccak;
import dev.sluice.api.store.Store;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.protocol.iota.internal.node.Blake2b;
import dev.sluice.protocol.iota.internal.node.FolderTransport;
import dev.sluice.protocol.iota.internal.node.Node;
import dev.sluice.protocol.iota.internal.node.NodeTransport;
import dev.sluice.protocol.iota.internal.node.RestNode;
import dev.sluice.protocol.iota.internal.node.StoreNode;
import dev.sluice.protocol.iota.internal.session.AuthorSession;
import dev.sluice.protocol.iota.internal.session.Seat;
import dev.sluice.protocol.iota.internal.session.SubscriberSession;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Makes channels and transports.
 *
 * <pre>{@code
 * Iota iota = new Iota(crypto).withState(Path.of("state"));
 * Transport folder = iota.folder(Path.of("messages"));
 * Author author = iota.create(folder, Seed.generate(), Branching.MULTI_BRANCH);
 * Subscriber alice = iota.subscriber(folder, Seed.generate(), author.announcement());
 * author.accept(alice.subscribe());
 * author.publish(Payloads.signed(Bytes.EMPTY, Bytes.utf8("hello")));
 * Optional<Packet> hello = alice.read().next();
 * }</pre>
 */
public final class Iota {
  private final Crypto crypto;
  private final Optional<Path> state;

  /** Needs {@link Keccak}, {@link Curve25519}, SHA-512 and BLAKE2b-256. It saves no state. */
  public Iota(Crypto crypto) {
    this(crypto, Optional.empty());
  }

  private Iota(Crypto crypto, Optional<Path> state) {
    this.crypto = crypto;
    this.state = state;
  }

  /**
   * The same, with each writer's state saved in a folder before every send. Without that, a writer
   * starts from its seed, and must trust the transport to show all that it wrote before.
   */
  public Iota withState(Path folder) {
    return new Iota(crypto, Optional.of(folder));
  }

  /** Announces a seed's channel 0, or opens it if that was done before. */
  public Author create(Transport transport, Seed seed, Branching branching) {
    return create(transport, seed, branching, 0);
  }

  /** The same for another of the seed's channels. */
  public Author create(Transport transport, Seed seed, Branching branching, long index) {
    return AuthorSession.create(new Seat(crypto, transport, seed, state), branching, index);
  }

  /** Opens a channel as its Author. The seed is enough to recover it. */
  public Author author(Transport transport, Seed seed, Address announcement) {
    return new AuthorSession(new Seat(crypto, transport, seed, state), announcement);
  }

  /** Opens a channel, once its Announce is verified. Nothing is sent. */
  public Subscriber subscriber(Transport transport, Seed seed, Address announcement) {
    return new SubscriberSession(new Seat(crypto, transport, seed, state), announcement);
  }

  /** Messages as files, for a shared or copied folder. */
  public Transport folder(Path folder) {
    return new FolderTransport(folder, new Blake2b(crypto));
  }

  /** Messages in a store, as the {@code iota} service keeps them. Closing it closes the store. */
  public Transport store(Store store) {
    var hash = new Blake2b(crypto);
    return new NodeTransport(
        new StoreNode(store, hash, Long.MAX_VALUE, Node.MAX_RESULTS), hash, store::close);
  }

  /** Messages on a Chrysalis node that does the proof of work, such as the {@code iota} service. */
  public Transport node(HttpHandler client, Codec json, URI url) {
    var hash = new Blake2b(crypto);
    return new NodeTransport(new RestNode(client, json, url, hash), hash, () -> {});
  }
}

package dev.sluice.protocol.hyprstream;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.protocol.hyprstream.internal.KeyFiles;
import dev.sluice.protocol.hyprstream.internal.Platform;
import dev.sluice.protocol.hyprstream.internal.Transports;
import dev.sluice.protocol.hyprstream.internal.client.ClientOptions;
import dev.sluice.protocol.hyprstream.internal.client.Clients;
import dev.sluice.protocol.hyprstream.internal.proxy.Nonces;
import dev.sluice.protocol.hyprstream.internal.proxy.Proxy;
import dev.sluice.protocol.hyprstream.internal.proxy.ProxyOptions;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Makes proxies, publishers and subscribers. Their options are the keys of the {@code hyprstream}
 * service and of a {@code hyprstream://} endpoint; one that does not fit throws {@link
 * ConfigurationException}.
 *
 * <p>In a framework it is also offered as a service. It is not for others to extend.
 */
@ProviderType
public class Hyprstream implements AutoCloseable {
  private final Platform platform;
  private final Clients clients;

  /**
   * hyprstream over a transport, a Cap'n Proto codec, and providers of Ristretto255, Ed25519 and
   * HMAC.
   *
   * @param keys the folder of this node's signing key and CURVE key, which are made on first use
   */
  public Hyprstream(MessageTransport transport, Codec capnp, Crypto crypto, Path keys) {
    platform =
        new Platform(
            new Transports(List.of(transport)),
            new Wire(() -> capnp),
            crypto,
            new Counters(),
            keys);
    clients = new Clients(platform);
  }

  /** One end's key for one stream. */
  public EphemeralKey newKey() {
    return EphemeralKey.generate(platform.crypto());
  }

  /** What another node's proxy lists under {@code trusted-signers} to accept our streams. */
  public String signer() throws IOException {
    return new KeyFiles(platform).signer(Optional.empty()).publicKey();
  }

  /** Starts a proxy that keeps its nonces in memory. */
  public StreamProxy serve(Map<String, ?> options) throws IOException {
    return Proxy.start(
        platform, Nonces.inMemory(), Options.parse(ProxyOptions.ALL, options, Path.of("")));
  }

  /** Starts a proxy that keeps its nonces in a store. The caller closes that, after the proxy. */
  public StreamProxy serve(Store nonces, Map<String, ?> options) throws IOException {
    return Proxy.start(
        platform, Nonces.in(nonces), Options.parse(ProxyOptions.ALL, options, Path.of("")));
  }

  /** Registers a stream at a proxy's {@code publishers} address. */
  public Publisher publish(String address, StreamKeys keys, Map<String, ?> options)
      throws IOException {
    return clients.publish(
        MessageAddress.parse(address),
        keys,
        Options.parse(ClientOptions.ALL, options, Path.of("")));
  }

  /** Subscribes at a proxy's {@code subscribers} address, before or after the stream has begun. */
  public Subscriber subscribe(String address, StreamKeys keys, Map<String, ?> options)
      throws IOException {
    return clients.subscribe(
        MessageAddress.parse(address),
        keys,
        Options.parse(ClientOptions.ALL, options, Path.of("")));
  }

  /** Fails the publishers and subscribers still under way. A proxy is closed on its own. */
  @Override
  public void close() {
    clients.close();
  }
}

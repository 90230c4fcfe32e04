package dev.sluice.protocol.pimp;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.protocol.pimp.internal.Platform;
import dev.sluice.protocol.pimp.internal.Routes;
import dev.sluice.protocol.pimp.internal.Server;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.client.Client;
import dev.sluice.protocol.pimp.internal.client.ClientOptions;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Makes servers and clients. Their options are the keys of the {@code pimp} service and of a {@code
 * pimp://} endpoint; one that does not fit throws {@link ConfigurationException}.
 *
 * <p>In a framework it is also offered as a service. It is not for others to extend.
 */
@ProviderType
public class Pimp {
  private final Platform platform;

  /** PIMP over a transport, a JSON codec, and a provider of SHA-256 and HMAC. */
  public Pimp(HttpTransport http, Codec json, Crypto crypto) {
    platform = new Platform(http, new Wire(() -> json), crypto, new Counters());
  }

  /** Starts a buffer. The caller closes the store, after the server. */
  public PimpServer serve(Store store, TlsIdentity identity, Map<String, ?> options)
      throws IOException {
    return new Server(
        platform,
        new Routes(),
        store,
        identity,
        Options.parse(BufferOptions.ALL, options, Path.of("")));
  }

  /**
   * A client that trusts the JDK's roots, or else the option {@code ca}.
   *
   * @param buffer {@code https://HOST:PORT}, with a path if the jobs are not under {@code /pimp}
   */
  public PimpClient client(URI buffer, Map<String, ?> options) throws IOException {
    return Client.remote(
        platform,
        buffer,
        List.of(),
        Options.parse(ClientOptions.ALL, options, Path.of("")),
        Optional.empty());
  }
}

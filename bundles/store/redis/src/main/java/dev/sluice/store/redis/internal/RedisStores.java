package dev.sluice.store.redis.internal;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;
import org.osgi.service.component.annotations.Component;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;

/** {@code redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]}. */
@Component(service = StoreProvider.class)
public class RedisStores implements StoreProvider {
  private static final int DEFAULT_PORT = 6379;
  private static final Option<Path> CA =
      Option.path("ca", "the only certificates to trust").optional();
  private static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long a call may take").orElse("2s");

  /** The same over TLS, as {@code rediss://}. */
  @Component(service = StoreProvider.class)
  public static final class OverTls extends RedisStores {
    @Override
    public String scheme() {
      return "rediss";
    }
  }

  @Override
  public String scheme() {
    return "redis";
  }

  /** Reaches no server yet, so that a gateway starts while Redis is down. */
  @Override
  @SuppressWarnings("deprecation") // SslOptions takes a trust store only as a file.
  public Store open(Endpoint location, String space) throws IOException {
    Options options = Options.parse(List.of(CA, TIMEOUT), location.query(), location.base());
    URI server = server(location);
    var config =
        DefaultJedisClientConfig.builder()
            .timeoutMillis((int) Math.min(options.get(TIMEOUT).toMillis(), Integer.MAX_VALUE));
    if (server.getUserInfo() != null) {
      String[] login = server.getUserInfo().split(":", 2);
      config
          .user(login.length == 2 && !login[0].isEmpty() ? login[0] : null)
          .password(login[login.length - 1]);
    }
    if (location.path().length() > 1) {
      config.database(Integer.parseInt(location.path().substring(1)));
    }
    if (scheme().equals("rediss")) {
      var checkName = new SSLParameters();
      checkName.setEndpointIdentificationAlgorithm("HTTPS");
      config
          .ssl(true)
          .sslParameters(checkName)
          .sslSocketFactory(tls(options.find(CA)).getSocketFactory());
    }
    var address =
        new HostAndPort(server.getHost(), server.getPort() < 0 ? DEFAULT_PORT : server.getPort());
    return new RedisStore(new SpaceScript(address, config.build(), space));
  }

  private URI server(Endpoint location) {
    try {
      var server = new URI("//" + location.authority().orElse(""));
      if (server.getHost() != null && location.path().matches("(/\\d{0,4})?")) {
        return server;
      }
    } catch (URISyntaxException holdsThePassword) {
      // Its message would show the password, so the one below stands in.
    }
    throw new ConfigurationException(
        "write "
            + scheme()
            + "://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], with the password percent-encoded");
  }

  private static SSLContext tls(Optional<Path> authorities) throws IOException {
    try {
      if (authorities.isEmpty()) {
        return SSLContext.getDefault();
      }
      KeyStore trusted = KeyStore.getInstance("JKS");
      trusted.load(null, null);
      for (X509Certificate authority : Pem.certificates(authorities.get())) {
        trusted.setCertificateEntry(Integer.toString(trusted.size()), authority);
      }
      var trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(trusted);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot set up TLS for Redis", e);
    }
  }
}

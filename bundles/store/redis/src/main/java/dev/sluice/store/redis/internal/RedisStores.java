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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;
import org.osgi.service.component.annotations.Component;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;

/**
 * {@code redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]}, with several hosts for Sentinel or
 * Cluster.
 */
@Component(service = StoreProvider.class, property = "service.ranking:Integer=-1")
public class RedisStores implements StoreProvider {
  private static final int DEFAULT_PORT = 6379;
  private static final int SENTINEL_PORT = 26379;
  private static final Option<Path> CA =
      Option.path("ca", "the only certificates to trust").optional();
  private static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long a call may take").orElse("2s");
  private static final Option<String> SENTINEL =
      Option.text("sentinel", "the primary's name, if the hosts are sentinels").optional();
  private static final Option<String> SENTINEL_PASSWORD =
      Option.text("sentinel-password", "the sentinels' own password").optional().secret();
  private static final Option<Boolean> CLUSTER =
      Option.flag("cluster", "whether the hosts are nodes of a cluster");

  /** The same over TLS, as {@code rediss://}. */
  @Component(service = StoreProvider.class, property = "service.ranking:Integer=-1")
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
  public Store open(Endpoint location, String space) throws IOException {
    return new RedisStore(new SpaceScript(servers(location), space));
  }

  private Servers servers(Endpoint location) throws IOException {
    Options options =
        Options.parse(
            List.of(CA, TIMEOUT, SENTINEL, SENTINEL_PASSWORD, CLUSTER),
            location.query(),
            location.base());
    // A password may hold a comma.
    List<URI> hosts =
        Stream.of(location.authority().orElse("").split(",(?!.*@)", -1))
            .map(host -> server(host, location.path()))
            .toList();
    int database =
        location.path().length() > 1 ? Integer.parseInt(location.path().substring(1)) : 0;
    DefaultJedisClientConfig.Builder config = connection(options).database(database);
    if (hosts.get(0).getUserInfo() != null) {
      String[] login = hosts.get(0).getUserInfo().split(":", 2);
      config
          .user(login.length == 2 && !login[0].isEmpty() ? login[0] : null)
          .password(login[login.length - 1]);
    }
    Optional<String> primary = options.find(SENTINEL);
    if (options.get(CLUSTER) && (primary.isPresent() || database != 0)) {
      throw new ConfigurationException(
          "a cluster has no sentinels and only database 0", CLUSTER.key());
    }
    if (primary.isPresent()) {
      DefaultJedisClientConfig.Builder own = connection(options);
      options.find(SENTINEL_PASSWORD).ifPresent(own::password);
      return new Servers.Sentinels(
          addresses(hosts, SENTINEL_PORT), own.build(), primary.get(), config.build());
    }
    if (options.find(SENTINEL_PASSWORD).isPresent()) {
      throw new ConfigurationException(
          "sentinel-password needs sentinel=NAME", SENTINEL_PASSWORD.key());
    }
    Set<HostAndPort> addresses = addresses(hosts, DEFAULT_PORT);
    if (options.get(CLUSTER)) {
      return new Servers.Cluster(addresses, config.build());
    }
    if (hosts.size() > 1) {
      throw new ConfigurationException("several Redis hosts need ?sentinel=NAME or ?cluster=true");
    }
    return new Servers.Single(addresses.iterator().next(), config.build());
  }

  @SuppressWarnings("deprecation") // SslOptions takes a trust store only as a file.
  private DefaultJedisClientConfig.Builder connection(Options options) throws IOException {
    var config =
        DefaultJedisClientConfig.builder()
            .timeoutMillis((int) Math.min(options.get(TIMEOUT).toMillis(), Integer.MAX_VALUE));
    if (scheme().equals("rediss")) {
      var checkName = new SSLParameters();
      checkName.setEndpointIdentificationAlgorithm("HTTPS");
      config
          .ssl(true)
          .sslParameters(checkName)
          .sslSocketFactory(tls(options.find(CA)).getSocketFactory());
    }
    return config;
  }

  private static Set<HostAndPort> addresses(List<URI> hosts, int usualPort) {
    return hosts.stream()
        .map(
            host ->
                new HostAndPort(host.getHost(), host.getPort() < 0 ? usualPort : host.getPort()))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private URI server(String authority, String path) {
    try {
      var server = new URI("//" + authority);
      if (server.getHost() != null && path.matches("(/\\d{0,4})?")) {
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

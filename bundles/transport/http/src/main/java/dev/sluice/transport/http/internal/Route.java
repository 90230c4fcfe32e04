package dev.sluice.transport.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.transport.HostPort;
import java.net.URI;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;

/**
 * The way to a server. Calls with the same one may share a connection.
 *
 * @param host without the brackets of IPv6
 */
record Route(boolean secure, String host, int port, Optional<URI> proxy) {
  static Route of(URI uri, Proxies proxies, boolean evenLoopback) {
    boolean secure = "https".equalsIgnoreCase(uri.getScheme());
    if (uri.getHost() == null || !(secure || "http".equalsIgnoreCase(uri.getScheme()))) {
      throw new IllegalArgumentException("a URL needs http or https, and a host");
    }
    String host = bare(uri.getHost());
    int port = uri.getPort() >= 0 ? uri.getPort() : secure ? 443 : 80;
    boolean direct = !evenLoopback && new HostPort(host, port).isLoopback();
    return new Route(secure, host, port, direct ? Optional.empty() : proxies.of(secure, host));
  }

  /** Where the socket goes. */
  HostPort firstHop() {
    return proxy
        .map(at -> new HostPort(bare(at.getHost()), at.getPort() < 0 ? 1080 : at.getPort()))
        .orElse(new HostPort(host, port));
  }

  Optional<String> proxyAuthorization() {
    return proxy
        .map(URI::getUserInfo)
        .map(user -> "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8)));
  }

  private static String bare(String host) {
    return host.replaceAll("[\\[\\]]", "").toLowerCase(Locale.ROOT);
  }
}

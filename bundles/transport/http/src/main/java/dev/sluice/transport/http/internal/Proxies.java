package dev.sluice.transport.http.internal;

import dev.sluice.api.plugin.ConfigurationException;
import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The variables {@code http_proxy}, {@code https_proxy}, {@code all_proxy} and {@code no_proxy}, as
 * curl reads them.
 */
record Proxies(Map<String, String> environment) {
  /** Throws if the proxy for that host is not one that speaks plain HTTP. */
  Optional<URI> of(boolean secure, String host) {
    String own = secure ? "https_proxy" : "http_proxy";
    Optional<String> written = variable(own).or(() -> variable("all_proxy"));
    if (written.isEmpty()
        || Stream.of(variable("no_proxy").orElse("").split("[,\\s]+", -1))
            .anyMatch(entry -> covers(entry, host))) {
      return Optional.empty();
    }
    try {
      var proxy =
          new URI(written.get().contains("://") ? written.get() : "http://" + written.get());
      if ("http".equalsIgnoreCase(proxy.getScheme()) && proxy.getHost() != null) {
        return Optional.of(proxy);
      }
    } catch (URISyntaxException mayHoldAPassword) {
      // The same advice serves.
    }
    throw new ConfigurationException(
        "write %s as http://HOST:PORT, or add %s to no_proxy; no other kind of proxy can be used"
            .formatted(variable(own).isPresent() ? own : "all_proxy", host));
  }

  private Optional<String> variable(String name) {
    return Stream.of(name, name.toUpperCase(Locale.ROOT))
        .map(key -> environment.getOrDefault(key, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  /** A name covers its subdomains, and an address may have a prefix length. */
  private static boolean covers(String entry, String host) {
    String[] halves =
        entry.toLowerCase(Locale.ROOT).replaceAll("[\\[\\]]|^\\*?\\.|\\.$", "").split("/", 2);
    byte[] address = NetUtil.createByteArrayFromIpAddressString(host);
    if (entry.equals("*") || address == null) {
      return entry.equals("*")
          || (!halves[0].isEmpty()
              && ("." + host.replaceFirst("\\.$", "")).endsWith("." + halves[0]));
    }
    byte[] network = NetUtil.createByteArrayFromIpAddressString(halves[0]);
    int bits =
        halves.length == 2 && halves[1].matches("\\d{1,3}") ? Integer.parseInt(halves[1]) : 128;
    return network != null
        && network.length == address.length
        && new BigInteger(1, network).xor(new BigInteger(1, address)).bitLength()
            <= Math.max(0, 8 * address.length - bits);
  }
}

package dev.sluice.protocol.pimp.internal.wire;

import dev.sluice.api.transport.HostPort;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Checks of ids, secrets and URLs. Each throws {@link IllegalArgumentException} to say what fits.
 */
public final class Names {
  private static final Pattern ANY_UUID =
      Pattern.compile("(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");
  private static final Pattern SECRET = Pattern.compile("[!-~]{1,4096}");
  private static final Pattern ROUTE = Pattern.compile("\\w[\\w.-]{0,63}");

  private Names() {}

  public static Optional<UUID> findJobId(String text) {
    return ANY_UUID.matcher(text).matches() ? Optional.of(UUID.fromString(text)) : Optional.empty();
  }

  public static UUID jobId(String text) {
    return findJobId(text)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "a job's id is a version 4 UUID, such as "
                        + UUID.randomUUID()
                        + ", or any UUID with a read key"));
  }

  /** Whether an id is of the one version that cannot be guessed. */
  public static boolean isRandom(UUID job) {
    return job.version() == 4 && job.variant() == 2;
  }

  /** A name for a job's stream. The whole id is enough to read the job, so it does not travel. */
  public static String label(UUID job) {
    return job.toString().substring(0, 13);
  }

  public static String route(String text) {
    if (!ROUTE.matcher(text).matches()) {
      throw new IllegalArgumentException("a name is up to 64 letters, digits, dots and hyphens");
    }
    return text;
  }

  /** A token or key, which must fit into a header. */
  public static String secret(String text) {
    if (!SECRET.matcher(text).matches()) {
      throw new IllegalArgumentException(
          "a token or key is 1 to 4096 ASCII characters, without spaces");
    }
    return text;
  }

  /** A URL that a key may be sent to. */
  public static URI httpsUrl(String text) {
    URI url = url(text);
    if (!"https".equalsIgnoreCase(url.getScheme())) {
      throw new IllegalArgumentException("PIMP needs an https:// URL");
    }
    return url;
  }

  /** The same, or else a plain URL that stays on this machine. */
  public static URI httpsOrLoopbackUrl(String text) {
    URI url = url(text);
    boolean plain = "http".equalsIgnoreCase(url.getScheme());
    if (plain && !new HostPort(url.getHost(), 0).isLoopback()) {
      throw new IllegalArgumentException("PIMP needs an https:// URL, except on loopback");
    }
    return plain ? url : httpsUrl(text);
  }

  /** A URL's origin as a browser writes it: in lower case, and without the default port. */
  public static String origin(URI url) {
    String scheme = url.getScheme().toLowerCase(Locale.ROOT);
    boolean usual = url.getPort() < 0 || url.getPort() == (scheme.equals("https") ? 443 : 80);
    return scheme
        + "://"
        + url.getHost().toLowerCase(Locale.ROOT)
        + (usual ? "" : ":" + url.getPort());
  }

  /** An origin as a user writes it. */
  public static String origin(String text) {
    URI url = url(text);
    if (url.getRawPath().length() > 1 || url.getRawQuery() != null) {
      throw new IllegalArgumentException("an origin has no path");
    }
    return origin(url);
  }

  /** A peer's text, fit for one line of a message. */
  public static String printable(String text) {
    return text.substring(0, Math.min(text.length(), 1000))
        .replaceAll("[\\p{Cc}\\p{Cs}]", " ")
        .strip();
  }

  private static URI url(String text) {
    String advice = "write it as https://HOST:PORT, with no user or wildcard";
    try {
      var url = new URI(text);
      if (url.getScheme() == null
          || url.getHost() == null
          || url.getRawUserInfo() != null
          || url.getPort() > 0xFFFF) {
        throw new IllegalArgumentException(advice);
      }
      return url;
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(advice, e);
    }
  }
}

package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpTransport;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A server as a user names it: its URL, the credentials for it, and whom to trust. */
final class Remote {
  private static final Pattern HEADER = Pattern.compile("\\s*([\\w-]+)\\s*:\\s*([ -~]*?)\\s*");
  private static final Pattern VALUE = Pattern.compile("[ -~]+");
  private static final Set<String> FRAMING =
      Set.of(
          "connection",
          "content-length",
          "expect",
          "host",
          "if-range",
          "range",
          "transfer-encoding",
          "upgrade");

  private static final Option<String> TOKEN =
      Option.text("token", "a bearer token to send").optional().secret();
  private static final Option<String> TOKEN_ENV =
      Option.text("token-env", "the environment variable that holds that token").optional();
  private static final Option<String> HEADERS =
      Option.text("headers", "NAME:VALUE|NAME:VALUE, where a value $X is the variable X")
          .optional()
          .secret();
  private static final Option<Path> CA =
      Option.path("ca", "the only certificates to trust").optional();
  private static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long the server may be silent");

  private final URI url;
  private final Map<String, String> headers = new HashMap<>();
  private final Options options;

  /** Throws {@link ConfigurationException} for what cannot work. */
  Remote(String written, Options options, Function<String, Optional<String>> environment) {
    this.options = options;
    options.requireReadable(List.of(CA));
    URI given =
        parse(written)
            .orElseThrow(
                () ->
                    new ConfigurationException(
                        "write the URL as http://HOST/PATH or https://HOST/PATH, with spaces as %20"));
    url = withoutUser(given);
    if (given.getUserInfo() != null) {
      headers.put(
          "authorization",
          "Basic " + Base64.getEncoder().encodeToString(given.getUserInfo().getBytes(UTF_8)));
    }
    options
        .find(TOKEN)
        .or(() -> options.find(TOKEN_ENV).map(name -> variable(name, environment)))
        .ifPresent(token -> put("authorization", "Bearer " + token));
    options
        .find(HEADERS)
        .ifPresent(
            list -> Stream.of(list.split("\\|", -1)).forEach(header -> add(header, environment)));
  }

  /** The keys that a step and a source share. */
  static List<Option<?>> options(Option<?>... more) {
    return Stream.<Option<?>>concat(
            Stream.of(more), Stream.of(TOKEN, TOKEN_ENV, HEADERS, CA, TIMEOUT.optional()))
        .toList();
  }

  static Optional<String> systemVariable(String name) {
    return Optional.ofNullable(System.getenv(name));
  }

  /** A URL that can be called, if the text is one. */
  static Optional<URI> parse(String text) {
    try {
      var url = new URI(text.split("#", 2)[0]);
      boolean web = "http".equalsIgnoreCase(url.getScheme()) || isSecure(url);
      return web && url.getHost() != null && url.getPort() <= 0xFFFF
          ? Optional.of(url)
          : Optional.empty();
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  static boolean isSecure(URI url) {
    return "https".equalsIgnoreCase(url.getScheme());
  }

  /** Host and port alone, since a path or query may be a secret. */
  static String server(URI url) {
    return url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort());
  }

  URI url() {
    return url;
  }

  HttpHandler client(HttpTransport http, Duration usualTimeout) throws IOException {
    List<Path> authorities = options.find(CA).stream().toList();
    return http.client(
        new ClientSettings(
            authorities, authorities.isEmpty(), options.find(TIMEOUT).orElse(usualTimeout), true));
  }

  /** Adds the user's headers to a request, if it goes to the origin that they are meant for. */
  HttpRequest sign(HttpRequest request) {
    var all = new HashMap<>(request.headers());
    if (origin(request.uri()).equals(origin(url))) {
      all.putAll(headers);
    }
    return new HttpRequest(request.method(), withoutUser(request.uri()), all, request.body());
  }

  private void add(String header, Function<String, Optional<String>> environment) {
    Matcher parts = HEADER.matcher(header);
    if (!parts.matches()) {
      throw new ConfigurationException("write headers as NAME:VALUE|NAME:VALUE", HEADERS.key());
    }
    String name = parts.group(1).toLowerCase(Locale.ROOT);
    if (FRAMING.contains(name)) {
      throw new ConfigurationException("the header " + name + " cannot be set", HEADERS.key());
    }
    String value = parts.group(2);
    put(name, value.startsWith("$") ? variable(value.substring(1), environment) : value);
  }

  private void put(String name, String value) {
    if (!VALUE.matcher(value).matches()) {
      throw new ConfigurationException("the value of " + name + " is not one line of ASCII");
    }
    headers.put(name, value);
  }

  private static String variable(String name, Function<String, Optional<String>> environment) {
    return environment
        .apply(name)
        .map(String::strip)
        .filter(value -> !value.isEmpty())
        .orElseThrow(
            () -> new ConfigurationException("the environment variable " + name + " is not set"));
  }

  private static URI withoutUser(URI url) {
    return URI.create(
        url.getScheme()
            + "://"
            + server(url)
            + url.getRawPath()
            + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery()));
  }

  private static String origin(URI url) {
    int port = url.getPort() >= 0 ? url.getPort() : isSecure(url) ? 443 : 80;
    return (url.getScheme() + "://" + url.getHost() + ":" + port).toLowerCase(Locale.ROOT);
  }
}

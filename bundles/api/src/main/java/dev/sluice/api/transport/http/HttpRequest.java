package dev.sluice.api.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStream;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * A request.
 *
 * @param uri absolute for a client; behind a listener, as the peer wrote it
 */
public record HttpRequest(String method, URI uri, Map<String, String> headers, ByteStream body)
    implements HttpMessage {

  /** A request with no headers and an empty body. */
  public static HttpRequest of(String method, URI uri) {
    return new HttpRequest(method, uri, Map.of(), Messages.body(new byte[0]));
  }

  public HttpRequest withHeader(String name, String value) {
    return new HttpRequest(method, uri, Messages.with(headers, name, value), body);
  }

  public HttpRequest withBody(String contentType, byte[] bytes) {
    return withBody(contentType, Messages.body(bytes));
  }

  public HttpRequest withBody(String contentType, ByteStream stream) {
    return new HttpRequest(
        method, uri, Messages.with(headers, "content-type", contentType), stream);
  }

  /** The first value of a query parameter, decoded. */
  public Optional<String> parameter(String name) {
    for (String pair : Objects.requireNonNullElse(uri.getRawQuery(), "").split("&", -1)) {
      String[] halves = pair.split("=", 2);
      if (halves[0].equals(name)) {
        return Optional.of(halves.length == 2 ? URLDecoder.decode(halves[1], UTF_8) : "");
      }
    }
    return Optional.empty();
  }

  /** The token of an {@code Authorization: Bearer} header. */
  public Optional<String> bearer() {
    String scheme = "Bearer ";
    return header("authorization")
        .filter(value -> value.regionMatches(true, 0, scheme, 0, scheme.length()))
        .map(value -> value.substring(scheme.length()).strip());
  }

  /** Without headers and query, which may hold secrets. */
  @Override
  public String toString() {
    return method + " " + uri.getRawPath();
  }
}

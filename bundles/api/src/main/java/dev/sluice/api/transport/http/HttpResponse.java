package dev.sluice.api.transport.http;

import dev.sluice.api.stream.ByteStream;
import java.util.Map;

/** A response. */
public record HttpResponse(int status, Map<String, String> headers, ByteStream body)
    implements HttpMessage {

  /** A response with no headers and an empty body. */
  public static HttpResponse of(int status) {
    return new HttpResponse(status, Map.of(), Messages.body(new byte[0]));
  }

  public HttpResponse withHeader(String name, String value) {
    return new HttpResponse(status, Messages.with(headers, name, value), body);
  }

  public HttpResponse withBody(String contentType, byte[] bytes) {
    return withBody(contentType, Messages.body(bytes));
  }

  public HttpResponse withBody(String contentType, ByteStream stream) {
    return new HttpResponse(status, Messages.with(headers, "content-type", contentType), stream);
  }

  /** Whether the status is 2xx. */
  public boolean isSuccess() {
    return status / 100 == 2;
  }

  /** Without headers, which may hold secrets. */
  @Override
  public String toString() {
    return "HTTP " + status;
  }
}

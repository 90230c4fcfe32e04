package dev.sluice.api.transport.http;

import dev.sluice.api.stream.StreamException;
import java.util.function.Supplier;

/**
 * A server that a step called has refused or failed, and what a caller of the route may be told.
 */
public final class UpstreamException extends StreamException {
  private final String summary;
  private final transient Supplier<HttpResponse> answer;

  /**
   * A failure with two faces.
   *
   * @param message for the gateway's owner
   * @param summary for anybody who reads the stream, so it names no host
   * @param answer makes a response that stands for the failure
   */
  public UpstreamException(String message, String summary, Supplier<HttpResponse> answer) {
    super(message);
    this.summary = summary;
    this.answer = answer;
  }

  public String summary() {
    return summary;
  }

  public HttpResponse answer() {
    return answer.get();
  }
}

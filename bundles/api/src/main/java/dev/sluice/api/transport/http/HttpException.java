package dev.sluice.api.transport.http;

/** A refusal with a status, whose message is fit for the peer to read. */
public final class HttpException extends RuntimeException {
  private final int status;

  public HttpException(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  public int status() {
    return status;
  }
}

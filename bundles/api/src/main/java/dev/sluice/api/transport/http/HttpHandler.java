package dev.sluice.api.transport.http;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** Answers requests: the code behind a listener, or a client that asks a remote server. */
@ConsumerType
@FunctionalInterface
public interface HttpHandler {
  /**
   * Must not block. A listener answers an {@link HttpException} with its status and any other
   * failure with 500, and discards what is unread of the request's body once it has a response.
   */
  CompletableFuture<HttpResponse> handle(HttpRequest request);
}

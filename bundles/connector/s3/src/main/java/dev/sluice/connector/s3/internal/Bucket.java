package dev.sluice.connector.s3.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Objects;
import java.util.Set;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** A bucket, and the client that reaches it. */
record Bucket(S3Client s3, String name) {
  private static final int NOT_IMPLEMENTED = 501;

  /** The errors that ask for another attempt, although their status blames the client. */
  private static final Set<String> PASSING = Set.of("RequestTimeout", "OperationAborted");

  static boolean isPrefix(String key) {
    return key.isEmpty() || key.endsWith("/");
  }

  String location(String key) {
    return "s3://"
        + name
        + "/"
        + URLEncoder.encode(key, UTF_8).replace("+", "%20").replace("%2F", "/");
  }

  /** Says which object a failure concerns. That of the stream itself stays as it is. */
  RuntimeException explain(String key, Exception failure) {
    if (failure instanceof StreamException own) {
      return own;
    }
    String reason =
        failure instanceof S3Exception refusal && refusal.awsErrorDetails() != null
            ? Objects.requireNonNullElse(
                refusal.awsErrorDetails().errorMessage(),
                refusal.statusCode() == 404 ? "not found" : "status " + refusal.statusCode())
            : StreamException.describe(failure);
    String message = "s3://%s/%s: %s".formatted(name, key, reason);
    return mayPass(failure)
        ? new OutageException(message, failure)
        : new StreamException(message, failure);
  }

  private static boolean mayPass(Exception failure) {
    if (failure instanceof S3Exception refusal) {
      return (refusal.statusCode() >= 500 && refusal.statusCode() != NOT_IMPLEMENTED)
          || refusal.isThrottlingException()
          || (refusal.awsErrorDetails() != null
              && PASSING.contains(String.valueOf(refusal.awsErrorDetails().errorCode())));
    }
    return failure instanceof SdkClientException
        && StreamException.find(failure, IOException.class).isPresent();
  }
}

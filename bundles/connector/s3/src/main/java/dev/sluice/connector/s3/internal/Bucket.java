package dev.sluice.connector.s3.internal;

import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.util.Objects;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** A bucket, and the client that reaches it. */
record Bucket(S3Client s3, String name) {

  static boolean isPrefix(String key) {
    return key.isEmpty() || key.endsWith("/");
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
    return failure instanceof S3Exception refusal
        ? refusal.statusCode() >= 500 || refusal.isThrottlingException()
        : failure instanceof SdkClientException && failure.getCause() instanceof IOException;
  }
}

package dev.sluice.connector.s3.internal;

import dev.sluice.api.stream.OutageException;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.utils.SdkAutoCloseable;

/** The SDK's whole chain of credentials, which looks for its parts through the thread's loader. */
final class SdkChain implements AwsCredentialsProvider, SdkAutoCloseable {
  private final DefaultCredentialsProvider chain = DefaultCredentialsProvider.builder().build();

  @Override
  public AwsCredentials resolveCredentials() {
    Thread thread = Thread.currentThread();
    ClassLoader former = thread.getContextClassLoader();
    thread.setContextClassLoader(SdkChain.class.getClassLoader());
    try {
      return chain.resolveCredentials();
    } catch (SdkException e) {
      // The stream is not at fault, and the chain does not say whether a server was merely down.
      throw OutageException.at("no credentials for S3", e);
    } finally {
      thread.setContextClassLoader(former);
    }
  }

  @Override
  public void close() {
    chain.close();
  }
}

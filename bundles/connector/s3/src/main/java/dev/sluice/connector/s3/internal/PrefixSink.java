package dev.sluice.connector.s3.internal;

import dev.sluice.api.endpoint.NamedSink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Keeps each stream as an object of its name, under a prefix. */
record PrefixSink(ObjectSink objects) implements NamedSink {
  private static final int NOT_FOUND = 404;

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    return objects.write(stream);
  }

  @Override
  public String key(String name) {
    return objects.keyOf(name);
  }

  /** S3 cannot rename, so the object is copied on the server and then deleted. */
  @Override
  public CompletableFuture<Void> rename(String from, String to) {
    Bucket bucket = objects.bucket();
    return Async.run(
        () -> {
          try {
            new ObjectCopy(bucket.s3(), bucket.name(), ObjectCopy.MAX_BYTES)
                .copy(key(from), key(to));
            bucket.s3().deleteObject(delete -> delete.bucket(bucket.name()).key(key(from)));
          } catch (SdkException e) {
            if (!(e instanceof S3Exception refusal && refusal.statusCode() == NOT_FOUND)) {
              throw bucket.explain(key(from), e);
            }
          }
        });
  }

  @Override
  public void close() {
    objects.close();
  }
}

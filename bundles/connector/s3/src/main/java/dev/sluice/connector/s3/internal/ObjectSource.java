package dev.sluice.connector.s3.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Object;

/** One object, or those under a prefix in the order of their keys, each read once. */
final class ObjectSource implements Source {

  private final Bucket bucket;
  private final String key;
  private volatile boolean closed;

  ObjectSource(Bucket bucket, String key) {
    this.bucket = bucket;
    this.key = key;
  }

  @Override
  public boolean yieldsMany() {
    return Bucket.isPrefix(key);
  }

  @Override
  public boolean acknowledges() {
    return false;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    return Async.blocking(
        () -> {
          try (var s3 = bucket.s3()) {
            if (!yieldsMany()) {
              deliver(key, key.substring(key.lastIndexOf('/') + 1), downstream);
              return null;
            }
            s3
                .listObjectsV2Paginator(
                    list -> list.bucket(bucket.name()).prefix(key).encodingType(EncodingType.URL))
                .contents()
                .stream()
                .map(S3Object::key)
                .takeWhile(unused -> !closed)
                .filter(found -> !Bucket.isPrefix(found))
                .forEachOrdered(found -> deliver(found, found.substring(key.length()), downstream));
            return null;
          } catch (SdkException e) {
            throw bucket.explain(key, e);
          }
        });
  }

  @Override
  public void close() {
    closed = true;
  }

  private void deliver(String object, String name, Sink downstream) {
    HeadObjectResponse head = bucket.s3().headObject(ask -> ask.bucket(bucket.name()).key(object));
    Metadata metadata =
        Metadata.named(name)
            .withContentType(head.contentType())
            .withLength(head.contentLength())
            .withAttribute(
                Origin.SOURCE,
                "s3://"
                    + bucket.name()
                    + "/"
                    + object.substring(0, object.length() - name.length()));
    var stored = StoredObject.of(bucket, object, head);
    downstream.write(ByteStreams.of(metadata, stored, 0)).exceptionally(known -> null).join();
  }
}

package dev.sluice.connector.s3.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Object;

/** One object, or those under a prefix in the order of their keys, each read once. */
final class ObjectSource implements Source {
  /** Reading by ranges lets the SDK retry each, and keeps no connection open behind a slow sink. */
  private static final int RANGE_BYTES = 8 << 20;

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
                .listObjectsV2Paginator(list -> list.bucket(bucket.name()).prefix(key))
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
        Metadata.named(name).withContentType(head.contentType()).withLength(head.contentLength());
    downstream
        .write(ByteStreams.produce(metadata, out -> read(object, head, out), failure -> {}))
        .exceptionally(known -> null)
        .join();
  }

  /** The tag makes a change of the object between two ranges fail the stream. */
  private void read(String object, HeadObjectResponse head, OutputStream out) throws IOException {
    for (long at = 0; at < head.contentLength(); at += RANGE_BYTES) {
      long length = Math.min(RANGE_BYTES, head.contentLength() - at);
      String range = "bytes=" + at + "-" + (at + length - 1);
      try {
        byte[] bytes =
            bucket
                .s3()
                .getObjectAsBytes(
                    get -> get.bucket(bucket.name()).key(object).range(range).ifMatch(head.eTag()))
                .asByteArrayUnsafe();
        if (bytes.length != length) {
          throw bucket.explain(
              object, new IOException("the server did not send the range that was asked for"));
        }
        out.write(bytes);
      } catch (SdkException e) {
        throw bucket.explain(object, e);
      }
    }
  }
}

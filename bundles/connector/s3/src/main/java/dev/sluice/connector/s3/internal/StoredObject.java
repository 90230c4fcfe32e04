package dev.sluice.connector.s3.internal;

import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;

/**
 * An object with one entity tag, which the server checks at each read. Where a server gives no tag,
 * the date stands in for it.
 */
record StoredObject(Bucket bucket, String key, String version, long length) implements Stored {
  private static final String UNTAGGED = "untagged ";

  static StoredObject of(Bucket bucket, String key, HeadObjectResponse head) {
    String version =
        head.eTag() != null ? head.eTag() : dated(head.lastModified()) + head.contentLength();
    return new StoredObject(bucket, key, version, head.contentLength());
  }

  @Override
  public String location() {
    return bucket.location(key);
  }

  @Override
  public ByteBuffer read(long position, int count) {
    String range = "bytes=" + position + "-" + (position + count - 1);
    try {
      String tag = version.startsWith(UNTAGGED) ? null : version;
      ResponseBytes<GetObjectResponse> reply =
          bucket
              .s3()
              .getObjectAsBytes(
                  get -> get.bucket(bucket.name()).key(key).range(range).ifMatch(tag));
      if (tag == null && !version.startsWith(dated(reply.response().lastModified()))) {
        throw new StreamException(location() + " changed while it was being read");
      }
      byte[] bytes = reply.asByteArrayUnsafe();
      if (bytes.length != count) {
        throw bucket.explain(
            key, new IOException("the server did not send the range that was asked for"));
      }
      return ByteBuffer.wrap(bytes);
    } catch (SdkException e) {
      throw bucket.explain(key, e);
    }
  }

  private static String dated(@Nullable Instant modified) {
    return UNTAGGED + modified + " ";
  }
}

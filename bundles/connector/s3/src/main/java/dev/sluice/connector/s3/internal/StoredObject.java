package dev.sluice.connector.s3.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Stored;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import software.amazon.awssdk.core.exception.SdkException;

/** An object with one entity tag, which the server checks at each read. */
record StoredObject(Bucket bucket, String key, String version, long length) implements Stored {
  @Override
  public String location() {
    return "s3://"
        + bucket.name()
        + "/"
        + URLEncoder.encode(key, UTF_8).replace("+", "%20").replace("%2F", "/");
  }

  @Override
  public ByteBuffer read(long position, int count) {
    String range = "bytes=" + position + "-" + (position + count - 1);
    try {
      byte[] bytes =
          bucket
              .s3()
              .getObjectAsBytes(
                  get -> get.bucket(bucket.name()).key(key).range(range).ifMatch(version))
              .asByteArrayUnsafe();
      if (bytes.length != count) {
        throw bucket.explain(
            key, new IOException("the server did not send the range that was asked for"));
      }
      return ByteBuffer.wrap(bytes);
    } catch (SdkException e) {
      throw bucket.explain(key, e);
    }
  }
}

package dev.sluice.connector.s3.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.stream.Stored;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.List;

/** The objects under a prefix. */
record PrefixReach(Bucket bucket, String keys) implements Reach {
  @Override
  public String prefix() {
    return bucket.location(keys);
  }

  /** Some servers resolve the dots in a key, which would lead out of the prefix. */
  @Override
  public Stored find(String location, String version, long length) throws IOException {
    String root = bucket.location("");
    String key =
        location.startsWith(prefix())
            ? URLDecoder.decode(location.substring(root.length()), UTF_8)
            : "";
    if (key.isEmpty() || List.of(key.split("[/\\\\]", -1)).contains("..")) {
      throw new IOException(location + " is no object within " + prefix());
    }
    return new StoredObject(bucket, key, version, length);
  }

  @Override
  public void close() {
    bucket.s3().close();
  }
}

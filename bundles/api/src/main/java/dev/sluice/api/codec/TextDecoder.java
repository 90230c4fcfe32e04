package dev.sluice.api.codec;

import dev.sluice.api.stream.ByteStream;
import org.osgi.annotation.versioning.ProviderType;

/** Reads text as people have saved it. It holds no state, so take the best one anew at each use. */
@ProviderType
public interface TextDecoder {
  /**
   * The text as UTF-8 without a byte-order mark. The encoding is that of the mark, else a UTF-16
   * that the content type names, else what the bytes suggest. Line ends stay as they are.
   *
   * @return a stream that fails, naming the format if it can, when the bytes are not text
   */
  ByteStream decode(ByteStream text);
}

package dev.sluice.protocol.pimp.internal.wire;

import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts a job's bytes together from chunks that may come twice, out of order or after a gap. */
public final class Reassembly {
  /** How much to keep of chunks past a gap. The rest is dropped, and polled again. */
  private static final int MAX_AHEAD = 4 << 20;

  private static final int CHUNK_OVERHEAD = 200;

  private final Wire wire;
  private final Map<Long, Envelope> ahead = new HashMap<>();
  private long aheadSize;
  private long cursor;
  private long length;
  private boolean done;
  private @Nullable JobMetadata metadata;
  private ValueDecoder decoder = new ValueDecoder(false);

  public Reassembly(Wire wire) {
    this.wire = wire;
  }

  /** Takes a chunk, and returns the bytes that it lets through. Throws if the job has failed. */
  public List<ByteBuffer> accept(Envelope chunk) {
    if (done || chunk.index() < cursor) {
      return List.of();
    }
    if (chunk.error() != null) {
      throw new StreamException("the sender failed: " + Names.printable(chunk.error()));
    }
    if (chunk.index() > cursor) {
      if (aheadSize + size(chunk) <= MAX_AHEAD && ahead.putIfAbsent(chunk.index(), chunk) == null) {
        aheadSize += size(chunk);
      }
      return List.of();
    }
    var bytes = new ArrayList<>(List.of(decode(chunk)));
    while (!done && ahead.containsKey(cursor)) {
      Envelope next = ahead.remove(cursor);
      aheadSize -= size(next);
      bytes.add(decode(next));
    }
    return bytes;
  }

  /** The first index that is missing. */
  public long cursor() {
    return cursor;
  }

  public Optional<JobMetadata> metadata() {
    return Optional.ofNullable(metadata);
  }

  /** Whether the final chunk and all before it are in. */
  public boolean isDone() {
    return done;
  }

  private ByteBuffer decode(Envelope chunk) {
    ByteBuffer bytes = ByteBuffer.allocate(0);
    if (metadata == null) {
      metadata = wire.metadata(chunk.value());
      decoder = new ValueDecoder(metadata.base64());
    } else {
      bytes = decoder.decode(chunk.value(), chunk.done());
    }
    length += bytes.remaining();
    Long declared = metadata.contentLength();
    if (declared != null && (chunk.done() ? length != declared : length > declared)) {
      throw new StreamException(
          "it has %d bytes, but its contentLength is %d".formatted(length, declared));
    }
    cursor++;
    done = chunk.done();
    return bytes;
  }

  private static long size(Envelope chunk) {
    return CHUNK_OVERHEAD + 2L * chunk.value().length();
  }
}

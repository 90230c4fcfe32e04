package dev.sluice.protocol.pipestream.internal.session;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader.ChunkInfo;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The payload of one entity, from its one stream or from chunks that come in any order. */
final class Assembly implements AutoCloseable {
  private final Toolkit toolkit;
  private final long maxBytes;
  private final long total;
  private final Spool whole;
  private final Map<Long, Piece> unmerged = new HashMap<>(2);
  private final @Nullable MessageDigest wholeDigest;
  private @Nullable String wholeChecksum;
  private long merged;
  private long bytes;

  private static final class Piece {
    final Spool spool;
    final long offset;
    boolean complete;

    Piece(Spool spool, long offset) {
      this.spool = spool;
      this.offset = offset;
    }
  }

  Assembly(EntityHeader first, Toolkit toolkit, long maxBytes) {
    this.toolkit = toolkit;
    this.maxBytes = maxBytes;
    this.total = info(first).total();
    this.whole = toolkit.spooler().create();
    this.wholeDigest = first.chunk() == null ? null : toolkit.sha256();
  }

  /** Where the payload under this header goes. */
  Spool begin(EntityHeader header) {
    ChunkInfo info = info(header);
    if (info.total() != total
        || info.index() >= total
        || info.index() < merged
        || unmerged.containsKey(info.index())) {
      throw ErrorCode.ENTITY_INVALID.because(
          "chunk " + info.index() + " is repeated or out of range");
    }
    if (unmerged.size() >= Limits.MAX_WAITING) {
      throw ErrorCode.ENTITY_TOO_LARGE.because("too many chunks wait for an earlier one");
    }
    requireRoom(Math.max(0, header.payloadLength()));
    wholeChecksum =
        header.envelope().metadata().getOrDefault(Envelope.WHOLE_CHECKSUM, wholeChecksum);
    var piece = new Piece(total == 1 ? whole : toolkit.spooler().create(), info.offset());
    unmerged.put(info.index(), piece);
    return piece.spool;
  }

  void count(int arrived) {
    requireRoom(arrived);
    bytes += arrived;
  }

  /** Takes a verified chunk, and merges all that now follow on. */
  void end(EntityHeader header) {
    requireNonNull(unmerged.get(info(header).index())).complete = true;
    for (Piece next = unmerged.get(merged);
        next != null && next.complete;
        next = unmerged.get(merged)) {
      merge(next);
      unmerged.remove(merged++);
    }
    if (isWhole()
        && wholeDigest != null
        && wholeChecksum != null
        && !HexFormat.of().formatHex(wholeDigest.digest()).equalsIgnoreCase(wholeChecksum)) {
      throw ErrorCode.INTEGRITY_ERROR.because("the checksum of the whole entity is wrong");
    }
  }

  boolean isWhole() {
    return merged == total;
  }

  Payload payload() {
    return whole;
  }

  @Override
  public void close() {
    whole.close();
    unmerged.values().forEach(piece -> piece.spool.close());
  }

  private void merge(Piece piece) {
    boolean apart = piece.spool != whole;
    if (piece.offset != (apart ? whole.length() : 0)) {
      throw ErrorCode.ENTITY_INVALID.because("chunks overlap or leave a gap at " + piece.offset);
    }
    if (wholeDigest == null) {
      return;
    }
    for (long at = 0, length = piece.spool.length(); at < length; ) {
      ByteBuffer next = piece.spool.read(at, ByteStream.CREDIT);
      at += next.remaining();
      wholeDigest.update(next.duplicate());
      if (apart) {
        whole.append(next);
      }
    }
    if (apart) {
      piece.spool.close();
    }
  }

  private void requireRoom(long more) {
    if (more > maxBytes - bytes) {
      throw ErrorCode.ENTITY_TOO_LARGE.because(
          "the entity is larger than the receiver's max-entity-size of " + maxBytes + " bytes");
    }
  }

  private static ChunkInfo info(EntityHeader header) {
    return Objects.requireNonNullElse(header.chunk(), new ChunkInfo(1, 0, 0));
  }
}

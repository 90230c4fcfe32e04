package dev.sluice.protocol.pipestream.internal.session.receive;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.session.shared.SessionContext;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader.ChunkInfo;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.WholeChecksum;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The payload of one entity, from its one stream or from chunks that come in any order. It is
 * called on the link's thread, and leaves the bytes of all but a small entity to a {@link
 * PayloadQueue}.
 */
final class PayloadAssembly implements AutoCloseable {
  private final SessionContext session;
  private final Providers providers;
  private final @Nullable PayloadQueue queue;
  private final Consumer<Throwable> onFailure;
  private final long total;
  private final Spool whole;
  private final Map<Long, Arriving> unmerged = new HashMap<>(2);
  private final Set<Spool> apart = new HashSet<>(2);
  private final @Nullable WholeChecksum wholeDigest;
  private @Nullable String wholeChecksum;
  private long merged;
  private long bytes;
  private boolean verified;
  private volatile boolean givenUp;

  /** {@code onFailure} hears, on the link's thread, of what went wrong in the queue. */
  PayloadAssembly(
      EntityHeader first,
      SessionContext session,
      PayloadQueue queue,
      Consumer<Throwable> onFailure) {
    this.session = session;
    this.providers = session.providers();
    this.onFailure = onFailure;
    this.total = info(first).total();
    this.whole = providers.spooler().create();
    this.wholeDigest = first.chunk() == null ? null : session.newWholeChecksum();
    this.queue = staysInMemory(first, providers.spooler()) ? null : queue;
  }

  /** Where the payload under this header goes. */
  Arriving begin(EntityHeader header) {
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
    var chunk = new Arriving(header);
    unmerged.put(info.index(), chunk);
    return chunk;
  }

  void count(int arrived) {
    requireRoom(arrived);
    bytes += arrived;
  }

  /** Whether all of the payload is there, and every checksum has held. */
  boolean isWhole() {
    return verified;
  }

  Payload payload() {
    return whole;
  }

  @Override
  public void close() {
    givenUp = true;
    if (queue == null) {
      release();
    } else if (verified) {
      providers.release(whole);
    } else {
      queue.add(0, this::release);
    }
  }

  /** One entity stream's share of the payload. */
  final class Arriving {
    private final EntityHeader header;
    private final Spool spool = total == 1 ? whole : providers.spooler().create();
    private final MessageDigest sha256 = providers.sha256();
    private @Nullable ByteBuffer checksum;
    private boolean ended;

    private Arriving(EntityHeader header) {
      this.header = header;
    }

    void add(ByteBuffer block) {
      work(
          block.remaining(),
          () -> {
            if (spool != whole) {
              apart.add(spool);
            }
            sha256.update(block.duplicate());
            spool.append(block);
          });
    }

    /** Called after the last block. */
    void verify() {
      work(
          0,
          () -> {
            checksum = ByteBuffer.wrap(sha256.digest());
            if (header.checksum() != null && !header.checksum().equals(checksum)) {
              throw ErrorCode.INTEGRITY_ERROR.because("the payload's SHA-256 checksum is wrong");
            }
          });
    }

    /** Merges all chunks that now follow on, and calls {@code onWhole} after the last. */
    void end(Runnable onWhole) {
      ended = true;
      for (Arriving next = unmerged.get(merged);
          next != null && next.ended;
          next = unmerged.get(merged)) {
        work(0, next::merge);
        unmerged.remove(merged++);
      }
      if (merged == total) {
        finish(wholeChecksum, onWhole);
      }
    }

    private void merge() {
      long offset = info(header).offset();
      if (offset != (spool == whole ? 0 : whole.length())) {
        throw ErrorCode.ENTITY_INVALID.because("chunks overlap or leave a gap at " + offset);
      }
      if (wholeDigest == null) {
        return;
      }
      for (long at = 0, length = spool.length(); at < length; ) {
        ByteBuffer next = spool.read(at, ByteStream.CREDIT);
        at += next.remaining();
        wholeDigest.addBytes(next);
        if (spool != whole) {
          whole.append(next);
        }
      }
      wholeDigest.endChunk(Objects.requireNonNull(checksum));
      if (apart.remove(spool)) {
        spool.close();
      }
    }
  }

  private void finish(@Nullable String claimed, Runnable onWhole) {
    Runnable announce =
        () -> {
          verified = true;
          onWhole.run();
        };
    if (queue == null) {
      announce.run();
      return;
    }
    work(
        0,
        () -> {
          if (wholeDigest != null
              && claimed != null
              && !wholeDigest.hex().equalsIgnoreCase(claimed)) {
            throw ErrorCode.INTEGRITY_ERROR.because("the checksum of the whole entity is wrong");
          }
          session.execute(announce);
        });
  }

  /** Spools and digests are touched only in here, until the payload is whole. */
  private void work(int length, Runnable work) {
    if (queue == null) {
      work.run();
      return;
    }
    queue.add(
        length,
        () -> {
          try {
            if (!givenUp) {
              work.run();
            }
          } catch (RuntimeException | Error e) {
            givenUp = true;
            session.execute(() -> onFailure.accept(e));
          }
        });
  }

  private void release() {
    whole.close();
    apart.forEach(Spool::close);
  }

  private void requireRoom(long more) {
    long most = session.limits().maxEntityBytes();
    if (more > most - bytes) {
      throw ErrorCode.ENTITY_TOO_LARGE.because(
          "the entity is larger than the receiver's max-entity-size of " + most + " bytes");
    }
  }

  private static boolean staysInMemory(EntityHeader header, Spooler spooler) {
    return header.chunk() == null
        && header.payloadLength() != EntityHeader.UNKNOWN_LENGTH
        && header.payloadLength() <= Limits.SMALL_PAYLOAD_BYTES
        && (header.payloadLength() == 0
            || spooler.bytesInMemory() + 2 * Limits.SMALL_PAYLOAD_BYTES <= spooler.memoryBudget());
  }

  private static ChunkInfo info(EntityHeader header) {
    return Objects.requireNonNullElse(header.chunk(), new ChunkInfo(1, 0, 0));
  }
}

package dev.sluice.protocol.pimp.internal.buffer;

import dev.sluice.api.transport.http.HttpException;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * All that the buffer knows of a job besides its chunks, and the rules for adding one. The stored
 * form starts with a version, which also stands for the form of the job's chunks.
 *
 * @param expires in milliseconds since the epoch
 * @param chunks how many are stored
 * @param highest the greatest stored index, or -1
 * @param bytes the payload so far
 * @param base64 whether chunk 0 is in and says so
 */
record JobRecord(
    Terms terms, long expires, long chunks, long highest, long bytes, boolean base64, End end) {
  /** A job that uses nothing of version 2 is stored in version 1, which older gateways share. */
  private static final int VERSION = 2;

  /** The least that an unfinished job outlives its last write by, so that heartbeats keep it. */
  private static final long LEASE_MS = 60_000;

  /** A run that has been silent for this long has lost its gateway. */
  private static final long ORPHANED_MS = 45_000;

  /** How the job has ended. Stored by name. */
  enum End {
    NOT_YET,
    DONE,
    ERROR,
    CANCELLED,
    STOPPED
  }

  /** The states of the specification, and our own for a job that was deleted or stopped. */
  enum State {
    CREATED,
    ACTIVE,
    COMPLETED,
    FAILED,
    EXPIRED,
    CANCELLED,
    STOPPED
  }

  static JobRecord create(Terms terms, long now) {
    return new JobRecord(terms, now + terms.ttlMs(), 0, -1, 0, false, End.NOT_YET).writtenAt(now);
  }

  /** The job after a write, which moves its expiry unless that is fixed. */
  JobRecord writtenAt(long now) {
    if (terms.life() == Terms.Life.FIXED) {
      return this;
    }
    long until = now + (isOver() ? terms.ttlMs() : lease());
    return new JobRecord(terms, until, chunks, highest, bytes, base64, end);
  }

  /** Whether the job takes no more chunks that a reader would see. */
  boolean isOver() {
    return end != End.NOT_YET && (end != End.DONE || !hasGaps());
  }

  /** When a job whose expiry moves is to be erased or given up, unless it is written before. */
  long due() {
    return terms.life() == Terms.Life.RUN && !isOver() ? expires - lease() + ORPHANED_MS : expires;
  }

  private long lease() {
    return Math.max(terms.ttlMs(), LEASE_MS);
  }

  State state(long now) {
    if (end == End.CANCELLED) {
      return State.CANCELLED;
    }
    if (now >= expires) {
      return State.EXPIRED;
    }
    if (end == End.STOPPED) {
      return State.STOPPED;
    }
    if (end == End.ERROR) {
      return State.FAILED;
    }
    if (end == End.DONE && !hasGaps()) {
      return State.COMPLETED;
    }
    return chunks == 0 ? State.CREATED : State.ACTIVE;
  }

  /** Throws a 410 if only the tombstone is left. */
  JobRecord requireAlive(long now) {
    return switch (state(now)) {
      case EXPIRED -> throw new HttpException(410, "the job has expired");
      case CANCELLED -> throw new HttpException(410, "the job was cancelled");
      default -> this;
    };
  }

  /** The same, and for a job that was stopped too. */
  JobRecord requireWritable(long now) {
    if (requireAlive(now).end == End.STOPPED) {
      throw new HttpException(410, Envelope.STOPPED);
    }
    return this;
  }

  /** The job with an error chunk of the buffer's own after all others. */
  JobRecord interrupted(End how) {
    return new JobRecord(terms, expires, chunks + 1, highest + 1, bytes, base64, how);
  }

  boolean hasGaps() {
    return chunks != highest + 1;
  }

  JobRecord cancelled() {
    return new JobRecord(terms, expires, 0, -1, 0, false, End.CANCELLED);
  }

  JobRecord withEncoding(JobMetadata metadata) {
    return new JobRecord(terms, expires, chunks, highest, bytes, metadata.base64(), end);
  }

  /** The job with a chunk that it did not have. The caps leave room for one error chunk. */
  JobRecord with(Envelope chunk) {
    if (chunk.index() > highest ? end != End.NOT_YET : chunk.done()) {
      throw new HttpException(409, "only the last chunk of a job may be done");
    }
    boolean failed = chunk.error() != null;
    if (chunk.index() >= terms.maxChunks() + (failed ? 1 : 0)) {
      throw new HttpException(
          413, "a job may have " + terms.maxChunks() + " chunks (job.maxChunks)");
    }
    long total = bytes + chunk.payloadBytes(base64);
    if (total > terms.maxBytes()) {
      throw new HttpException(413, "a job may hold " + terms.maxBytes() + " bytes (job.maxBytes)");
    }
    End next = failed ? End.ERROR : chunk.done() ? End.DONE : end;
    return new JobRecord(
        terms, expires, chunks + 1, Math.max(highest, chunk.index()), total, base64, next);
  }

  byte[] encode() {
    var stored = new ByteArrayOutputStream(192);
    try (var out = new DataOutputStream(stored)) {
      boolean first = terms.life() == Terms.Life.FIXED && end != End.STOPPED;
      out.writeByte(first ? 1 : VERSION);
      if (!first) {
        out.writeUTF(terms.life().name());
      }
      out.writeUTF(terms.writeHash());
      out.writeUTF(terms.readHash());
      for (long number :
          new long[] {
            terms.ttlMs(), terms.maxBytes(), terms.maxChunks(), expires, chunks, highest, bytes
          }) {
        out.writeLong(number);
      }
      out.writeBoolean(base64);
      out.writeUTF(end.name());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return stored.toByteArray();
  }

  static JobRecord decode(byte[] stored) {
    try (var in = new DataInputStream(new ByteArrayInputStream(stored))) {
      int version = in.readUnsignedByte();
      if (version < 1 || version > VERSION) {
        throw new HttpException(
            503,
            "the job is stored in format %d, and this Sluice reads up to format %d"
                .formatted(version, VERSION));
      }
      Terms.Life life = version == 1 ? Terms.Life.FIXED : Terms.Life.valueOf(in.readUTF());
      var terms =
          new Terms(in.readUTF(), in.readUTF(), in.readLong(), in.readLong(), in.readLong(), life);
      return new JobRecord(
          terms,
          in.readLong(),
          in.readLong(),
          in.readLong(),
          in.readLong(),
          in.readBoolean(),
          End.valueOf(in.readUTF()));
    } catch (IOException | IllegalArgumentException e) {
      throw new HttpException(500, "what the store holds of the job is damaged");
    }
  }
}

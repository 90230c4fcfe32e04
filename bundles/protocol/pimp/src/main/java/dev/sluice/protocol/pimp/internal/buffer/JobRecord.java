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
  private static final int VERSION = 1;

  /** How the job has ended. Stored by name. */
  enum End {
    NOT_YET,
    DONE,
    ERROR,
    CANCELLED
  }

  /** The states of the specification, and our own for a job that was deleted. */
  enum State {
    CREATED,
    ACTIVE,
    COMPLETED,
    FAILED,
    EXPIRED,
    CANCELLED
  }

  static JobRecord create(Terms terms, long now) {
    return new JobRecord(terms, now + terms.ttlMs(), 0, -1, 0, false, End.NOT_YET);
  }

  State state(long now) {
    if (end == End.CANCELLED) {
      return State.CANCELLED;
    }
    if (now >= expires) {
      return State.EXPIRED;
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
      out.writeByte(VERSION);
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
      if (version != VERSION) {
        throw new HttpException(
            503,
            "the job is stored in format %d, and this Sluice reads format %d"
                .formatted(version, VERSION));
      }
      var terms =
          new Terms(in.readUTF(), in.readUTF(), in.readLong(), in.readLong(), in.readLong());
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

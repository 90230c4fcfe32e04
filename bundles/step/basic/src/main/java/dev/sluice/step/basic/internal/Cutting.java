package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Decides which of a stream's bytes belong to which part. It does no I/O, and copies nothing but
 * the unfinished record of a live stream, which it holds back so that the part can end before it.
 */
final class Cutting {
  private final PartLimits limits;
  private final Boundary boundary;
  private final boolean holdsBack;

  private ByteBuffer held = ByteBuffer.allocate(0);
  private boolean ended;

  // Of the bytes held, so many are the part's for certain, and the boundary has seen so many.
  private int ready;
  private int seen;

  // The part: what the boundary has seen of it, and whether what is certain ends with a record.
  private long length;
  private long records;
  private boolean whole;
  private boolean full;

  Cutting(PartLimits limits, Boundary boundary, boolean holdsBack) {
    this.limits = limits;
    this.boundary = boundary;
    this.holdsBack = holdsBack;
  }

  /** Takes the next chunk, or the end of the input. */
  void add(Optional<ByteBuffer> chunk) {
    ended = chunk.isEmpty();
    if (ended) {
      boundary.noMore();
    }
    chunk.ifPresent(bytes -> held = Bytes.concat(held, bytes));
  }

  boolean hasBytes() {
    return held.hasRemaining();
  }

  boolean hasEnded() {
    return ended;
  }

  void beginPart() {
    length = seen;
    records = 0;
    whole = false;
    full = false;
  }

  /** The part's next bytes. There are none if it is full, or more input is needed. */
  ByteBuffer take(int credit) {
    if (ready == 0 && !full) {
      scan();
    }
    ByteBuffer taken = ByteStreams.take(held, Math.min(credit, ready));
    ready -= taken.remaining();
    seen -= taken.remaining();
    return taken;
  }

  boolean isFull() {
    return full;
  }

  /** Whether the part could end with the bytes taken so far. */
  boolean mayEndEarly() {
    return holdsBack && whole;
  }

  void endEarly() {
    full = true;
  }

  private void scan() {
    ByteBuffer bytes = held.slice().position(seen);
    boolean recordByRecord =
        limits.records() != PartLimits.NONE || (holdsBack && boundary != Boundary.ANYWHERE);
    while (bytes.hasRemaining() && !full) {
      long least = recordByRecord ? 1 : Math.max(1, limits.size() - length);
      boolean found = boundary.advance(bytes, (int) Math.min(least, Integer.MAX_VALUE));
      length += bytes.position() - seen;
      seen = bytes.position();
      if (found || boundary == Boundary.ANYWHERE) {
        ready = seen;
        whole = true;
        full = ++records == limits.records() || length >= limits.size();
      } else {
        break;
      }
    }
    if (ended && !full) {
      boundary.finish();
      full = true;
    }
    if (ready < seen && (full || !mayEndEarly() || seen - ready > ByteStream.CREDIT)) {
      ready = seen;
      whole = false;
    }
  }
}

package dev.sluice.api.stream;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A payload that grows. Its head stays in memory as the chunks it was given; once the budget is
 * spent, its tail goes to a file that has no name, so that a killed process leaves nothing behind.
 */
public final class Spool implements Payload {
  /** What holding one more chunk costs besides its bytes. */
  private static final int CHUNK_OVERHEAD = 96;

  private final Spooler spooler;
  private final List<ByteBuffer> head = new ArrayList<>(4);
  private long headLength;
  private long reserved;
  private @Nullable SpillFile tail;
  private final List<Integer> blocks = new ArrayList<>(0);
  private long tailLength;
  private boolean closed;
  // Where the last read ended, which makes a pass from start to end linear.
  private int cursor;
  private long cursorPosition;

  Spool(Spooler spooler) {
    this.spooler = spooler;
  }

  /** Adds a chunk whose bytes the caller no longer changes. Throws if quota or disk run out. */
  public synchronized void append(ByteBuffer chunk) {
    requireOpen();
    int length = chunk.remaining();
    if (length == 0) {
      return;
    }
    long cost = (long) length + CHUNK_OVERHEAD;
    if (tail == null && spooler.reserveMemory(cost)) {
      head.add(chunk.slice());
      headLength += length;
      reserved += cost;
      return;
    }
    spooler.reserveDisk(length);
    long end = tailLength;
    tailLength += length;
    try {
      SpillFile file = tail == null ? spooler.spillFile() : tail;
      tail = file;
      for (ByteBuffer rest = chunk.slice(); rest.hasRemaining(); ) {
        int offset = (int) (end % SpillFile.BLOCK);
        if (offset == 0) {
          blocks.add(file.take());
        }
        ByteBuffer piece = ByteStreams.take(rest, SpillFile.BLOCK - offset);
        end += piece.remaining();
        file.write(blocks.get(blocks.size() - 1), offset, piece);
      }
    } catch (IOException e) {
      close();
      throw OutageException.at("cannot spool to " + spooler.folder(), e);
    }
  }

  @Override
  public synchronized long length() {
    return headLength + tailLength;
  }

  @Override
  public synchronized ByteBuffer read(long position, int most) {
    requireOpen();
    Objects.checkIndex(position, length());
    return position < headLength ? readHead(position, most) : readTail(position - headLength, most);
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    head.clear();
    spooler.release(reserved, tailLength);
    try {
      if (tail != null) {
        tail.free(blocks);
      }
    } catch (IOException e) {
      System.getLogger(Spool.class.getName()).log(Level.DEBUG, "closing a spool", e);
    }
  }

  private ByteBuffer readHead(long position, int most) {
    if (position < cursorPosition) {
      cursor = 0;
      cursorPosition = 0;
    }
    while (position >= cursorPosition + head.get(cursor).limit()) {
      cursorPosition += head.get(cursor++).limit();
    }
    ByteBuffer chunk = head.get(cursor);
    int offset = (int) (position - cursorPosition);
    return chunk.slice(offset, Math.min(most, chunk.limit() - offset));
  }

  private ByteBuffer readTail(long position, int most) {
    int offset = (int) (position % SpillFile.BLOCK);
    int length = Math.min(Math.min(most, ByteStream.CREDIT), SpillFile.BLOCK - offset);
    var chunk = new byte[(int) Math.min(length, tailLength - position)];
    try {
      Objects.requireNonNull(tail)
          .read(blocks.get((int) (position / SpillFile.BLOCK)), offset, chunk);
      return ByteBuffer.wrap(chunk);
    } catch (IOException e) {
      throw StreamException.in("cannot read a spool in " + spooler.folder(), e);
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new CancelledException("the spooled bytes were given up");
    }
  }
}

package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.Tally;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.engine.internal.account.Rejects;
import dev.sluice.engine.internal.naming.NameTable;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one record of a transfer. The engine tells it how each thing ended, and it tells others. */
public final class Ledger {

  /** Whoever follows a transfer. Any thread may call, and no method may block. */
  public interface Listener {

    /** An attempt has ended: at a part, or at a whole stream, whose number is 0. */
    default void attemptEnded(Part part, @Nullable Throwable failure) {}

    /** All results of the next part of the first split have been joined or committed. */
    default void partPassed(Mark mark, Report ofThePart) {}

    /** The first split has failed in a way that carrying on could only repeat. */
    default void partsVoid() {}

    /** A sink that keeps by name has committed a stream. */
    default void named(NameTable.Given name) {}

    /** A sink has committed an output, which a user finds at this place. */
    default void committed(String place) {}

    /** The stream is committed, and these are all its rejects. This alone may block. */
    default void rejected(List<Payload> entries) {}

    default void streamEnded(Transfer transfer, @Nullable Throwable failure) {}
  }

  private static final long LEAST_TO_TELL = 8L * ByteStream.CREDIT;

  final Past past;
  final Rejects rejects;
  private final long length;
  private final List<Listener> listeners;
  private final AtomicLong read = new AtomicLong();
  private final AtomicLong written = new AtomicLong();
  private final LongAdder parts = new LongAdder();
  private final Map<String, Long> byWorker = new ConcurrentHashMap<>();
  private volatile long reached;
  private volatile boolean begun;

  private volatile @Nullable Fanout firstSplit;

  public Ledger(Metadata input, Past past, Rejects rejects, List<Listener> listeners) {
    this.length = input.length().orElse(0);
    this.rejects = rejects;
    this.past = past;
    this.listeners = listeners;
  }

  public void tell(Consumer<Listener> event) {
    for (Listener listener : listeners) {
      event.accept(listener);
    }
  }

  void attemptEnded(Part part, @Nullable Throwable failure) {
    String worker = part.attempt().worker;
    if (failure == null && worker != null) {
      byWorker.merge(worker, 1L, Long::sum);
    }
    for (Listener listener : listeners) {
      listener.attemptEnded(part, failure);
    }
  }

  /** The whole stream has got a lane, and its parts may still wait for theirs. */
  void begin() {
    begun = true;
  }

  public boolean hasBegun() {
    return begun;
  }

  void follow(Fanout first) {
    firstSplit = first;
  }

  public Tally tally(long failures) {
    Fanout split = firstSplit;
    return split == null
        ? new Tally(0, 0, OptionalLong.empty(), failures, 0, Map.copyOf(byWorker))
        : split.tally(failures, Map.copyOf(byWorker));
  }

  void read(long bytes) {
    read.addAndGet(bytes);
  }

  void wrote(long bytes) {
    written.addAndGet(bytes);
  }

  /** Notes a position in an input that is read where it lies, and not as a stream. */
  void reached(long position) {
    reached = position;
  }

  /** Forgets the bytes of an earlier attempt at the whole stream. */
  void rewind() {
    read.set(0);
    written.set(0);
  }

  void partEnded() {
    parts.increment();
  }

  /** How much of the input has been read, or 0 where reading ahead would make that a lie. */
  double shareRead() {
    return length > LEAST_TO_TELL && bytesIn() < length ? (double) bytesIn() / length : 0;
  }

  public long bytesIn() {
    return Math.max(read.get(), reached);
  }

  public long bytesOut() {
    return Math.max(written.get(), past.gathered());
  }

  /** The parts that have ended, at every level. */
  public long parts() {
    return parts.sum();
  }
}

package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.PartStatus;
import dev.sluice.api.route.Transfer;
import dev.sluice.engine.internal.naming.NameTable;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one record of a transfer. The engine tells it how each thing ended, and it tells others. */
public final class Ledger {

  /** Whoever follows a transfer. Any thread may call, and no method may block. */
  public interface Listener {

    /** An attempt has ended: at a part, or at a whole stream, whose number is 0. */
    default void attemptEnded(PartStatus part, @Nullable Throwable failure) {}

    /** All results of the next part of the first split have been joined or committed. */
    default void partPassed(Mark mark, Report ofThePart) {}

    /** The first split has failed in a way that carrying on could only repeat. */
    default void partsVoid() {}

    /** A sink that keeps by name has committed a stream. */
    default void named(NameTable.Given name) {}

    default void streamEnded(Transfer transfer, @Nullable Throwable failure) {}
  }

  final Past past;
  private final List<Listener> listeners;
  private final AtomicLong read = new AtomicLong();
  private final AtomicLong written = new AtomicLong();
  private final LongAdder parts = new LongAdder();
  private volatile long reached;

  public Ledger(Past past, List<Listener> listeners) {
    this.past = past;
    this.listeners = listeners;
  }

  public void tell(Consumer<Listener> event) {
    for (Listener listener : listeners) {
      event.accept(listener);
    }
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

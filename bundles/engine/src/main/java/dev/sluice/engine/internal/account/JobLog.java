package dev.sluice.engine.internal.account;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.flow.Ledger;
import dev.sluice.engine.internal.flow.Part;
import dev.sluice.kit.log.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A file with a JSON object for each attempt. It is opened anew for each batch of lines, so it can
 * be rotated, and a failure to write it stops no stream.
 */
public final class JobLog {
  private static final Warnings FAILURES = new Warnings(JobLog.class, "job logs");

  /** Beyond this, whoever ends an attempt waits for the disk. */
  private static final int MAX_UNWRITTEN = 4 << 20;

  private final Path path;
  private final Object writing = new Object();
  private final StringBuilder unwritten = new StringBuilder();

  public JobLog(Path path) {
    this.path = path;
  }

  /** Follows a transfer. A stream that is {@code split} has no attempt of its own to tell of. */
  public Ledger.Listener listener(boolean split) {
    return new Ledger.Listener() {
      @Override
      public void attemptEnded(Part part, @Nullable Throwable failure) {
        if (part.number() > 0 || !split) {
          add(line(part, failure));
        }
      }
    };
  }

  /** Writes what is left. Blocks. */
  public void flush() {
    synchronized (writing) {
      String lines;
      synchronized (unwritten) {
        lines = unwritten.toString();
        unwritten.setLength(0);
      }
      try {
        if (!lines.isEmpty()) {
          Files.write(
              path, lines.getBytes(UTF_8), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }
      } catch (IOException e) {
        FAILURES.log("cannot write the job log: " + StreamException.describe(e));
      }
    }
  }

  private void add(String line) {
    int before;
    synchronized (unwritten) {
      before = unwritten.length();
      unwritten.append(line);
    }
    if (before > MAX_UNWRITTEN) {
      flush();
    } else if (before == 0) {
      Async.run(this::flush);
    }
  }

  private static String line(Part part, @Nullable Throwable failure) {
    String outcome =
        failure == null
            ? "done"
            : StreamException.find(failure, CancelledException.class).isPresent()
                ? "cancelled"
                : "failed";
    return new JsonLine()
        .put("name", Origin.path(part.metadata()))
        .put("part", Math.max(1, part.number()))
        .put("worker", part.worker().orElse("local"))
        .put("attempt", part.attempts())
        .put("start", Instant.ofEpochMilli(part.startMillis()).toString())
        .put("millis", Math.max(0, System.currentTimeMillis() - part.startMillis()))
        .put("bytesIn", part.bytesIn())
        .put("bytesOut", part.bytesOut())
        .put("outcome", outcome)
        .put("reason", failure == null ? null : StreamException.describe(failure))
        .toString();
  }
}

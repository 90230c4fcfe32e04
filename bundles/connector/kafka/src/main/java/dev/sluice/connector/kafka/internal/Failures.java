package dev.sluice.connector.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Verdict;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** Decides what becomes of a record whose route has failed. */
final class Failures implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Failures.class.getName());

  /** A step's error output must not be what makes a dead letter too long. */
  private static final int MAX_REASON = 1000;

  private final Optional<TopicSink> deadLetters;
  private final Counters counters;

  Failures(Optional<Topic> deadLetters, Counters counters) {
    this.deadLetters = deadLetters.map(TopicSink::new);
    this.counters = counters;
  }

  /** Yields whether the record is dealt with. One that is not must be tried again. */
  CompletableFuture<Boolean> settle(ConsumerRecord<byte[], byte[]> entry, Throwable failure) {
    if (OutageException.explains(failure)) {
      return completedFuture(false);
    }
    if (deadLetters.isEmpty()) {
      // Steps such as gunzip can never take a tombstone, but a topic that refuses one must get it.
      return completedFuture(
          entry.value() == null
              && Verdict.of(failure) == Verdict.FAULT
              && StreamException.find(failure, KafkaException.class).isEmpty());
    }
    String reason = StreamException.describe(failure);
    Headers headers =
        new RecordHeaders(entry.headers().toArray())
            .add(
                "sluice-failure",
                reason.substring(0, Math.min(reason.length(), MAX_REASON)).getBytes(UTF_8));
    return deadLetters
        .get()
        .send(entry.key(), entry.value(), headers)
        .handle(
            (unused, unsent) -> {
              counters.increment(
                  unsent == null ? "kafka.dead-letters" : "kafka.dead-letters.failed");
              if (unsent != null) {
                LOG.log(
                    Level.WARNING,
                    "cannot write the dead letter for {0}, which holds up its partition: {1}",
                    Records.place(entry),
                    StreamException.describe(unsent));
              }
              return unsent == null;
            });
  }

  @Override
  public void close() {
    deadLetters.ifPresent(TopicSink::close);
  }
}

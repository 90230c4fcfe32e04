package dev.sluice.connector.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class FailuresTest {
  @Test
  void tombstoneIsLetGoOnlyIfAStepRefusesIt() {
    var tombstone = new ConsumerRecord<byte[], byte[]>("topic", 0, 0, new byte[1], null);
    try (var failures = new Failures(Optional.empty(), new Counters())) {
      assertThat(failures.settle(tombstone, new StreamException("not gzip")))
          .isCompletedWithValue(true);
      assertThat(failures.settle(tombstone, new CancelledException("the drain ran out")))
          .isCompletedWithValue(false);
    }
  }
}

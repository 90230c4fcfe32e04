package dev.sluice.connector.kafka.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A member of a consumer group. An offset is committed only after its record's sink has. One thread
 * owns the consumer and keeps polling, with busy partitions paused, so a slow route is never taken
 * for a dead member.
 */
final class TopicSource implements Source, ConsumerRebalanceListener {
  private static final Logger LOG = System.getLogger(TopicSource.class.getName());
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Topic topic;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Failures failures;
  private final boolean skipsTombstones;
  private final Engine engine;
  private final Mode mode;
  private final Counters counters;
  private final Map<TopicPartition, Lane> lanes = new HashMap<>();
  private final Map<TopicPartition, Long> committed = new HashMap<>();

  /** For a source that runs once: where each partition ended when it was assigned. */
  private @Nullable Map<TopicPartition, Long> ends;

  private volatile boolean closed;
  private boolean started;

  /** How a topic is read. */
  record Reading(String group, Mode mode, boolean skipsTombstones, Optional<Topic> deadLetters) {}

  TopicSource(Topic topic, Reading reading, Engine engine, Counters counters) {
    this.topic = topic;
    this.mode = reading.mode();
    this.skipsTombstones = reading.skipsTombstones();
    this.engine = engine;
    this.counters = counters;
    this.consumer = topic.consumer(reading.group(), mode);
    this.failures = new Failures(reading.deadLetters(), counters);
  }

  @Override
  public boolean yieldsMany() {
    return true;
  }

  @Override
  public boolean waitsOutOutage(String name) {
    return mode == Mode.CONTINUOUS;
  }

  @Override
  public synchronized CompletableFuture<Void> start(Sink downstream) {
    started = true;
    return Async.run(() -> consume(downstream));
  }

  @Override
  public synchronized void close() {
    if (!closed && !started) {
      Async.run(this::release);
    }
    closed = true;
  }

  private void consume(Sink downstream) {
    try {
      if (consumer.partitionsFor(topic.name(), PATIENCE).isEmpty()) {
        throw new KafkaException("there is no such topic");
      }
      consumer.subscribe(List.of(topic.name()), this);
      Sink route =
          stream ->
              skipsTombstones && Records.isTombstone(stream.metadata())
                  ? completedFuture(null)
                  : downstream.write(stream);
      // A closed source polls on while it is busy, or the group would give its partitions away.
      while (!(isIdle() && (closed || isExhausted()))) {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        if (closed) {
          lanes.values().forEach(Lane::stop);
          consumer.pause(consumer.assignment());
        } else {
          for (TopicPartition partition : records.partitions()) {
            lanes
                .computeIfAbsent(partition, unused -> new Lane(route, engine, this::onFailure))
                .take(records.records(partition));
          }
          lanes.forEach(this::pauseWhileBusy);
        }
        commit(lanes.keySet());
      }
    } catch (KafkaException e) {
      throw StreamException.in(topic.toString(), e);
    } finally {
      onPartitionsRevoked(List.copyOf(lanes.keySet()));
      release();
    }
  }

  private void pauseWhileBusy(TopicPartition partition, Lane lane) {
    if (lane.busy().isDone()) {
      consumer.resume(List.of(partition));
    } else {
      consumer.pause(List.of(partition));
    }
  }

  private boolean isIdle() {
    return lanes.values().stream().allMatch(lane -> lane.busy().isDone());
  }

  private boolean isExhausted() {
    return ends != null
        && ends.entrySet().stream()
            .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  /**
   * A record that is not dealt with is never skipped: a gateway tries it again, a command stops.
   */
  private CompletableFuture<Boolean> onFailure(
      ConsumerRecord<byte[], byte[]> entry, Throwable failure) {
    return (closed ? completedFuture(false) : failures.settle(entry, failure))
        .thenApply(
            dealtWith -> {
              if (!dealtWith && mode == Mode.ONCE) {
                closed = true;
              }
              return dealtWith;
            });
  }

  /** A commit that fails only means that some records may come twice. */
  private void commit(Collection<TopicPartition> partitions) {
    var offsets = new HashMap<TopicPartition, OffsetAndMetadata>();
    for (TopicPartition partition : partitions) {
      long done = Optional.ofNullable(lanes.get(partition)).map(Lane::done).orElse(-1L);
      if (done > committed.getOrDefault(partition, -1L)) {
        offsets.put(partition, new OffsetAndMetadata(done));
      }
    }
    try {
      if (!offsets.isEmpty()) {
        consumer.commitSync(offsets, PATIENCE);
        offsets.forEach((partition, offset) -> committed.put(partition, offset.offset()));
      }
    } catch (KafkaException e) {
      counters.increment("kafka.commits.failed");
      LOG.log(Level.DEBUG, "cannot commit offsets of " + topic, e);
    }
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    if (mode == Mode.ONCE) {
      ends = new HashMap<>(consumer.endOffsets(consumer.assignment(), PATIENCE));
    }
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    settle(partitions, topic.grace());
    commit(partitions);
    forget(partitions);
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    settle(partitions, Duration.ZERO);
    forget(partitions);
  }

  /** Returns once no record of theirs is under way, as one could commit over its successors. */
  private void settle(Collection<TopicPartition> partitions, Duration grace) {
    List<Lane> leaving =
        partitions.stream().flatMap(partition -> Stream.ofNullable(lanes.get(partition))).toList();
    leaving.forEach(Lane::stop);
    CompletableFuture<Void> idle = Async.all(leaving.stream().map(Lane::busy).toList());
    idle.copy().completeOnTimeout(null, grace.toMillis(), TimeUnit.MILLISECONDS).join();
    leaving.forEach(lane -> lane.cancel("its partition has moved to another member of the group"));
    idle.join();
  }

  private void forget(Collection<TopicPartition> partitions) {
    lanes.keySet().removeAll(partitions);
    committed.keySet().removeAll(partitions);
    ends = null;
  }

  private void release() {
    try (consumer) {
      failures.close();
    }
  }
}

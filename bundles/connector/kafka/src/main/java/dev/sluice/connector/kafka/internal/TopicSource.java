package dev.sluice.connector.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.OutageException;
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
  private final Optional<TopicSink> deadLetters;
  private final Mode mode;
  private final Counters counters;
  private final Map<TopicPartition, Lane> lanes = new HashMap<>();
  private final Map<TopicPartition, Long> committed = new HashMap<>();

  /** For a source that runs once: where each partition ended when it was assigned. */
  private @Nullable Map<TopicPartition, Long> ends;

  private volatile boolean closed;
  private boolean started;

  TopicSource(
      Topic topic, String group, Optional<Topic> deadLetters, Mode mode, Counters counters) {
    this.topic = topic;
    this.consumer = topic.consumer(group);
    this.deadLetters = deadLetters.map(TopicSink::new);
    this.mode = mode;
    this.counters = counters;
  }

  @Override
  public boolean yieldsMany() {
    return true;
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
      while (!closed && !isExhausted()) {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        for (TopicPartition partition : records.partitions()) {
          lanes
              .computeIfAbsent(partition, unused -> new Lane(downstream, this::onFailure))
              .take(records.records(partition));
        }
        lanes.forEach(this::pauseWhileBusy);
        commit(lanes.keySet());
      }
    } catch (KafkaException e) {
      throw StreamException.in(topic.toString(), e);
    } finally {
      lanes.values().forEach(Lane::stop);
      lanes.values().forEach(lane -> lane.busy().join());
      commit(lanes.keySet());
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

  private boolean isExhausted() {
    return ends != null
        && lanes.values().stream().allMatch(lane -> lane.busy().isDone())
        && ends.entrySet().stream()
            .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  /**
   * Without a dead-letter topic, or in an outage, a record is never skipped: a gateway tries it
   * again, a command stops.
   */
  private CompletableFuture<Boolean> onFailure(
      ConsumerRecord<byte[], byte[]> entry, Throwable failure) {
    if (deadLetters.isEmpty() || closed || OutageException.explains(failure)) {
      closed = closed || mode == Mode.ONCE;
      return completedFuture(false);
    }
    counters.increment("kafka.dead-letters");
    entry.headers().add("sluice-failure", StreamException.describe(failure).getBytes(UTF_8));
    return deadLetters
        .get()
        .send(entry.key(), entry.value(), entry.headers())
        .handle((unused, unsent) -> unsent == null);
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
    List<Lane> leaving =
        partitions.stream().flatMap(partition -> Stream.ofNullable(lanes.get(partition))).toList();
    leaving.forEach(Lane::stop);
    Async.all(leaving.stream().map(Lane::busy).toList())
        .completeOnTimeout(null, PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .join();
    commit(partitions);
    lanes.keySet().removeAll(partitions);
    committed.keySet().removeAll(partitions);
    ends = null;
  }

  private void release() {
    try (consumer) {
      deadLetters.ifPresent(TopicSink::close);
    }
  }
}

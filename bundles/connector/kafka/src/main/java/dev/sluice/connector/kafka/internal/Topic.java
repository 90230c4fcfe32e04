package dev.sluice.connector.kafka.internal;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A topic, and the settings with which to reach its cluster. */
record Topic(String name, Map<String, Object> settings, ClassLoader classes) {
  static Topic of(Endpoint endpoint, Optional<Path> config, ClassLoader classes)
      throws IOException {
    String brokers = endpoint.authority().orElse("");
    var settings = new HashMap<String, Object>();
    settings.put("bootstrap.servers", brokers);
    settings.put(
        "security.protocol",
        Stream.of(brokers.split(",", -1)).map(HostPort::parse).allMatch(HostPort::isLoopback)
            ? "PLAINTEXT"
            : "SSL");
    settings.put("enable.metrics.push", "false");
    settings.put("auto.offset.reset", "earliest");
    settings.put("isolation.level", "read_committed");
    settings.put("allow.auto.create.topics", "false");
    // A stream waits for its record to be written, so lingering would delay each part in turn.
    settings.put("linger.ms", "0");
    if (config.isPresent()) {
      var properties = new Properties();
      properties.load(new StringReader(TextFiles.read(config.get())));
      properties.forEach((key, value) -> settings.put(key.toString(), value.toString().strip()));
    }
    // These two are what keeps a record from being lost, so no file may change them.
    settings.put("enable.auto.commit", "false");
    settings.put("acks", "all");
    return new Topic(endpoint.path().substring(1), settings, classes);
  }

  Topic sibling(String other) {
    return new Topic(other, settings, classes);
  }

  KafkaConsumer<byte[], byte[]> consumer(String group, Source.Mode mode) {
    var own = new HashMap<>(settings);
    own.put("group.id", group);
    // Only the partitions that move are then revoked, and the client's defaults can join such a
    // group. A command keeps those defaults, under which it gets its whole share at once.
    if (mode == Source.Mode.CONTINUOUS
        && !"consumer".equalsIgnoreCase(String.valueOf(own.get("group.protocol")))) {
      own.putIfAbsent("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
    }
    return create(
        () -> new KafkaConsumer<>(own, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
  }

  KafkaProducer<byte[], byte[]> producer() {
    return create(
        () -> new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer()));
  }

  /** The producer's own limit, which is 1 MiB unless the settings say otherwise. */
  int maxRecordBytes() {
    return Integer.parseInt(settings.getOrDefault("max.request.size", 1 << 20).toString());
  }

  /** Half of the time that the group gives a member to hand a partition over. */
  Duration grace() {
    return Duration.ofMillis(
        Long.parseLong(settings.getOrDefault("max.poll.interval.ms", 300_000).toString()) / 2);
  }

  /** Kafka finds classes through the thread's loader. */
  private <T> T create(Supplier<T> client) {
    Thread thread = Thread.currentThread();
    ClassLoader former = thread.getContextClassLoader();
    thread.setContextClassLoader(classes);
    try {
      return client.get();
    } catch (KafkaException e) {
      // The client wraps the reason several times over, each time in words that say little.
      throw new ConfigurationException(
          Stream.<Throwable>iterate(
                  Objects.requireNonNullElse(e.getCause(), e), Objects::nonNull, Throwable::getCause)
              .map(StreamException::describe)
              .distinct()
              .collect(Collectors.joining(": ", "Kafka: ", "")));
    } finally {
      thread.setContextClassLoader(former);
    }
  }

  /** The settings may hold a password. */
  @Override
  public String toString() {
    return "kafka://" + settings.get("bootstrap.servers") + "/" + name;
  }
}

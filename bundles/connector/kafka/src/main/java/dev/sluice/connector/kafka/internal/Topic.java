package dev.sluice.connector.kafka.internal;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A topic, and the settings with which to reach its cluster. */
record Topic(String name, Map<String, Object> settings) {
  /** The record headers that carry a stream's metadata. */
  static final String NAME = "name";

  static final String CONTENT_TYPE = "content-type";

  static Topic of(Endpoint endpoint, Optional<Path> config) throws IOException {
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
    if (config.isPresent()) {
      var properties = new Properties();
      properties.load(new StringReader(TextFiles.read(config.get())));
      properties.forEach((key, value) -> settings.put(key.toString(), value.toString().strip()));
    }
    // These two are what keeps a record from being lost, so no file may change them.
    settings.put("enable.auto.commit", "false");
    settings.put("acks", "all");
    return new Topic(endpoint.path().substring(1), settings);
  }

  KafkaConsumer<byte[], byte[]> consumer(String group) {
    var own = new HashMap<>(settings);
    own.put("group.id", group);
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

  /** Kafka finds its own classes through the thread's loader. */
  private static <T> T create(Supplier<T> client) {
    Thread thread = Thread.currentThread();
    ClassLoader former = thread.getContextClassLoader();
    thread.setContextClassLoader(Topic.class.getClassLoader());
    try {
      return client.get();
    } catch (KafkaException e) {
      throw new ConfigurationException(
          "Kafka: " + StreamException.describe(Objects.requireNonNullElse(e.getCause(), e)));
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

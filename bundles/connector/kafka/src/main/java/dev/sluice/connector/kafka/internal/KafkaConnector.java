package dev.sluice.connector.kafka.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code kafka://HOST:PORT[,HOST:PORT]/TOPIC}. */
@Component
public final class KafkaConnector implements Connector {
  private static final String TOPIC = "[\\w.-]{1,249}";
  private static final Option<String> GROUP =
      Option.text("group", "the consumer group that shares the topic").orElse("sluice");
  private static final Option<String> DEAD_LETTER =
      Option.text("dead-letter", "the topic for records whose route fails").optional();
  private static final Option<Path> CONFIG =
      Option.path("config", "a file of Kafka client properties, as for TLS and SASL").optional();

  private final Counters counters;

  @Activate
  public KafkaConnector(@Reference Counters counters) {
    this.counters = counters;
  }

  @Override
  public String name() {
    return "kafka";
  }

  @Override
  public String summary() {
    return "A Kafka topic, with a record for each stream";
  }

  @Override
  public String example() {
    return "sluice pipe 'kafka://127.0.0.1:9092/events?group=archive' events/";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(GROUP, DEAD_LETTER, CONFIG);
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    if (!endpoint.authority().orElse("").matches("[^,@]+:\\d+(,[^,@]+:\\d+)*")
        || !endpoint.path().matches("/" + TOPIC)) {
      throw new ConfigurationException(endpoint + " is not of the form kafka://HOST:PORT/TOPIC");
    }
    if (options
        .find(DEAD_LETTER)
        .filter(other -> !other.matches(TOPIC) || endpoint.path().equals("/" + other))
        .isPresent()) {
      throw new ConfigurationException("dead-letter must name another topic", DEAD_LETTER.key());
    }
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    Topic topic = Topic.of(endpoint, options.find(CONFIG));
    Optional<Topic> deadLetters =
        options.find(DEAD_LETTER).map(name -> new Topic(name, topic.settings()));
    return new TopicSource(topic, options.get(GROUP), deadLetters, mode, counters);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    return new TopicSink(Topic.of(endpoint, options.find(CONFIG)));
  }
}

package dev.sluice.connector.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.Engine;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code kafka://HOST:PORT[,HOST:PORT]/TOPIC}. */
@Component
public final class KafkaConnector extends DescribedPlugin implements Connector {
  private static final String TOPIC = "[\\w.-]{1,249}";
  private static final Option<String> GROUP =
      Option.text("group", "the consumer group that shares the topic").orElse("sluice");
  private static final Option<String> DEAD_LETTER =
      Option.text("dead-letter", "the topic for records whose route fails").optional();
  private static final Option<Path> CONFIG =
      Option.path("config", "a file of Kafka client properties, as for TLS and SASL").optional();

  private static final Option<Tombstones> TOMBSTONES =
      Option.choice(
              "tombstones", "whether records without a value enter the route", Tombstones.class)
          .orElse("pass");
  private static final Option<Path> LOGIN_JAR =
      Option.path("login-jar", "a jar with the login classes that config names").optional();

  private enum Tombstones {
    PASS,
    SKIP
  }

  private final Engine engine;
  private final Counters counters;

  /** Kafka shares a login between clients by its classes, so each jar is loaded once. */
  private final Map<Path, LoginJar> loginJars = new HashMap<>();

  @Activate
  public KafkaConnector(@Reference Engine engine, @Reference Counters counters) {
    super(
        "kafka",
        "A Kafka topic, with a record for each stream",
        "sluice pipe 'kafka://127.0.0.1:9092/events?group=archive' events/",
        GROUP,
        DEAD_LETTER,
        TOMBSTONES,
        CONFIG,
        LOGIN_JAR);
    this.engine = engine;
    this.counters = counters;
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
    options.requireReadable(List.of(LOGIN_JAR));
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    Topic topic = topic(endpoint, options);
    var reading =
        new TopicSource.Reading(
            options.get(GROUP),
            mode,
            options.get(TOMBSTONES) == Tombstones.SKIP,
            options.find(DEAD_LETTER).map(topic::sibling));
    return new TopicSource(topic, reading, engine, counters);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    return new TopicSink(topic(endpoint, options));
  }

  private Topic topic(Endpoint endpoint, Options options) throws IOException {
    Optional<Path> jar = options.find(LOGIN_JAR);
    return Topic.of(
        endpoint,
        options.find(CONFIG),
        jar.isPresent() ? load(jar.get()) : getClass().getClassLoader());
  }

  private synchronized ClassLoader load(Path jar) throws IOException {
    if (!loginJars.containsKey(jar)) {
      loginJars.put(jar, new LoginJar(jar));
    }
    return requireNonNull(loginJars.get(jar));
  }
}

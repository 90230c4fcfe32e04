package dev.sluice.connector.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Optional;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopicTest {
  @Test
  void recordDoesNotLingerUnlessTheUserSaysSo(@TempDir Path folder) throws IOException {
    assertThat(linger(Optional.empty())).isZero();
    assertThat(linger(Optional.of(Files.writeString(folder.resolve("config"), "linger.ms=7"))))
        .isEqualTo(7);
  }

  private long linger(Optional<Path> config) throws IOException {
    Topic topic =
        Topic.of(
            Endpoint.parse("kafka://127.0.0.1:1/t", Path.of("")),
            config,
            getClass().getClassLoader());
    var settings = new HashMap<>(topic.settings());
    settings.put("key.serializer", ByteArraySerializer.class);
    settings.put("value.serializer", ByteArraySerializer.class);
    return new ProducerConfig(settings).getLong("linger.ms");
  }
}

package dev.sluice.itests.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KafkaTest extends WithServers {
  private String broker;

  @BeforeEach
  void startBroker() throws IOException {
    broker = Ports.freeTcp();
    Files.writeString(
        folder.resolve("kafka.properties"),
        """
        process.roles=broker,controller
        node.id=1
        controller.quorum.voters=1@%2$s
        listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s
        controller.listener.names=CONTROLLER
        log.dirs=kafka
        num.partitions=4
        offsets.topic.replication.factor=1
        offsets.topic.num.partitions=1
        group.initial.rebalance.delay.ms=0
        """
            .formatted(broker, Ports.freeTcp()));
    sh(JAVA + "kafka.tools.StorageTool format -t 4L6g3nShT-eMCtK--X86sw -c kafka.properties");
    serve(sluice, broker, "exec " + JAVA + "kafka.Kafka kafka.properties");
  }

  @Test
  void killingOneOfTwoGatewaysLosesNoRecord() throws IOException {
    try (var producer =
        new KafkaProducer<>(
            Map.<String, Object>of("bootstrap.servers", broker, "compression.type", "zstd"),
            new StringSerializer(),
            new StringSerializer())) {
      IntStream.range(0, 400)
          .forEach(
              i -> producer.send(new ProducerRecord<>("work", i % 4, null, "record " + i + "\n")));
    }
    Files.writeString(
        folder.resolve("client.properties"),
        "session.timeout.ms=6000\r\nheartbeat.interval.ms=500\r\n",
        java.nio.charset.StandardCharsets.UTF_16);
    String yaml =
        "routes: {work: {from: \"kafka://"
            + broker
            + "/work?config=client.properties\", steps: [\"exec:touch %s; sleep 0.2; cat\"], to: out/}}";
    Run survivor = gateway("a.yaml", yaml.formatted("a-works"));
    Run victim = gateway("b.yaml", yaml.formatted("b-works"));
    victim.awaitThat(() -> Files.exists(folder.resolve("b-works")));
    victim.kill();
    survivor.awaitThat(() -> sh("cat out/* | sort -u | wc -l").strip().equals("400"));
    assertThat(sh("cat out/*").lines()).hasSize(400).allMatch(line -> line.matches("record \\d+"));
  }

  @Test
  void recordIsCommittedOnlyAfterItsSinkOrItsDeadLetter() {
    sh("mkdir in; echo good | gzip > in/a.gz; echo bad > in/b.gz");
    String topic = "kafka://" + broker + "/files";
    run("pipe in " + topic).expectExit(0);
    assertThat(run("pipe " + topic + " gunzip out").expectExit(1).messages()).contains("b.gz");
    assertThat(run("pipe " + topic + "?dead-letter=failed gunzip out").expectExit(1).messages())
        .contains("b.gz");
    assertThat(run("pipe " + topic + " gunzip out").expectExit(0).messages()).contains("0 streams");
    assertThat(run("pipe kafka://" + broker + "/failed -").expectExit(0).output())
        .isEqualTo("bad\n");
    assertThat(sh("ls out; cat out/a")).isEqualTo("a\ngood\n");
  }
}

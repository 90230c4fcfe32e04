package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KafkaTest extends WithServers {
  /** Notes each run of a record, and holds it until the file {@code go} is there. */
  private static final String GATE =
      "exec:echo run >> runs; until [ -e go ]; do sleep 0.1; done; cat";

  private Broker kafka;
  private String broker;

  @BeforeEach
  void findBroker() throws Exception {
    kafka = Broker.shared();
    broker = kafka.plain;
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
            + "/work?group=work&config=client.properties\", steps: [\"exec:touch %s; sleep 0.2; cat\"], to: out/}}";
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

  @Test
  void routeThatJoinsTheGroupLeavesABusyRecordAlone() throws Exception {
    String busy = kafka.topic(1);
    String other = kafka.topic(1);
    kafka.send(busy, 0, bytes("slow"));
    kafka.send(other, 0, bytes("quick"));
    Run first = route("a", kafka.endpoint(busy) + impatient(), GATE);
    first.awaitThat(() -> Files.exists(folder.resolve("runs")));

    route("b", "kafka://" + broker + "/" + other + "?group=" + busy, "exec:cat");
    first.awaitThat(() -> kafka.committed(busy) == 1);
    sh("touch go");
    first.awaitThat(() -> kafka.committed(busy) == 2);

    assertThat(folder.resolve("runs")).hasContent("run");
  }

  @Test
  void recordThatOutlastsTheMoveOfItsPartitionIsCancelledAndIsNoDeadLetter() throws Exception {
    String topic = kafka.topic(2);
    String dead = kafka.topic(1);
    kafka.send(topic, 0, bytes("zero\n"));
    kafka.send(topic, 1, bytes("one\n"));
    String source = kafka.endpoint(topic) + impatient() + "&dead-letter=" + dead;
    Run first = route("a", source, GATE);
    first.awaitThat(() -> sh("cat runs; true").equals("run\nrun\n"));

    route("b", source, "exec:cat");
    first.awaitThat(() -> kafka.committed(topic) == 1);
    sh("touch go");
    first.signal("TERM").expectExit(0);

    assertThat(sh("cat a/* b/*").lines()).containsExactlyInAnyOrder("zero", "one");
    assertThat(first.messages()).contains("has moved to another member");
    assertThat(kafka.records(dead)).isEmpty();
    assertThat(kafka.committed(topic)).isEqualTo(2);
  }

  @Test
  void copyBetweenTopicsKeepsKeysTheirOrderAndTombstones() throws Exception {
    String from = kafka.topic(4);
    String to = kafka.topic(4);
    byte[] key = {(byte) 0xFF, 0, 'k'};
    List<byte[]> values =
        Arrays.asList(bytes("1"), bytes("2"), bytes(""), null, bytes("3"), bytes("4"));
    kafka.send(values.stream().map(value -> new ProducerRecord<>(from, key, value)).toList());

    run("pipe " + kafka.endpoint(from) + " " + kafka.endpoint(to)).expectExit(0);

    assertThat(kafka.records(to))
        .allSatisfy(copy -> assertThat(copy.key()).isEqualTo(key))
        .extracting(ConsumerRecord::value)
        .containsExactlyElementsOf(values);
  }

  @Test
  void tombstoneDoesNotHoldUpARouteThatCannotTakeIt() throws Exception {
    String topic = kafka.topic(1);
    sh("echo after | gzip > after.gz");
    kafka.send(topic, 0, null);
    kafka.send(topic, 0, Files.readAllBytes(folder.resolve("after.gz")));

    assertThat(run("pipe " + kafka.endpoint(topic) + " gunzip -").expectExit(1).output())
        .isEqualTo("after\n");
    assertThat(kafka.committed(topic)).isEqualTo(2);
    assertThat(
            run("pipe " + kafka.endpoint(topic) + "-2&tombstones=skip gunzip -")
                .expectExit(0)
                .output())
        .isEqualTo("after\n");
  }

  @Test
  void longStreamThatIsSplitAsTheMessageSaysKeepsOneKeyAndItsOrder() throws Exception {
    String topic = kafka.topic(4);
    sh("head -c 7000000 /dev/urandom > long");
    String refusal = run("pipe long split:bytes " + kafka.endpoint(topic)).expectExit(1).messages();
    assertThat(refusal).contains("split:bytes,size=");
    String step = refusal.replaceFirst("(?s).*(split:bytes,size=\\w+).*", "$1");

    run("pipe long " + step + " " + kafka.endpoint(topic)).expectExit(0);

    assertThat(kafka.records(topic))
        .hasSize(7)
        .allSatisfy(part -> assertThat(part.key()).isEqualTo(bytes("long")));
    assertThat(run("pipe " + kafka.endpoint(topic) + " -").expectExit(0).stdout())
        .isEqualTo(Files.readAllBytes(folder.resolve("long")));
  }

  @Test
  void deadLetterThatCannotBeWrittenStopsACommandWithItsCause() throws Exception {
    String topic = kafka.topic(1);
    String dead = kafka.topic(1, Map.of("max.message.bytes", "100"));
    kafka.send(topic, 0, bytes("no gzip ".repeat(99)));

    Run pipe =
        sluice.start("pipe", kafka.endpoint(topic) + "&dead-letter=" + dead, "gunzip", "out/");

    pipe.awaitThat(Duration.ofSeconds(40), () -> !pipe.process().isAlive());
    assertThat(pipe.expectExit(1).messages())
        .contains("cannot write the dead letter", dead, "too long");
    assertThat(kafka.committed(topic)).isZero();
  }

  @Test
  void mistypedTopicIsNotCreated() throws Exception {
    assertThat(run("pipe " + kafka.endpoint("mistyped") + " -").expectExit(1).messages())
        .contains("there is no such topic");
    kafka.topic(1);
    assertThat(kafka.topics()).doesNotContain("mistyped");
  }

  /** Settings under which a busy record has four seconds to make way. */
  private String impatient() throws IOException {
    Files.writeString(
        folder.resolve("client.properties"),
        "max.poll.interval.ms=8000\nheartbeat.interval.ms=200");
    return "&config=client.properties";
  }

  private Run route(String name, String from, String step) throws IOException {
    return gateway(
        name + ".yaml",
        "routes: {r: {from: \"%s\", steps: [\"%s\"], to: %s/}}".formatted(from, step, name));
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}

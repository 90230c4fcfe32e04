package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** One Kafka broker for all the tests of a run, which keep apart by their topics and groups. */
final class Broker {
  private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();
  private static Broker shared;

  final String plain = Ports.freeTcp();

  /** Asks for the client's certificate. */
  final String tls = Ports.freeTcp();

  /**
   * Over TLS too. It knows {@code ann} by the password {@code secret}, and trusts {@link #token}.
   */
  final String sasl = Ports.freeTcp();

  final Path folder = Files.createTempDirectory(Path.of("target"), "broker").toAbsolutePath();
  private final KeyPair issuer = KeyPairGenerator.getInstance("RSA").generateKeyPair();
  private final Admin admin;

  private Broker() throws IOException, GeneralSecurityException {
    Sluice harness = WithServers.harness(folder);
    Runtime.getRuntime().addShutdownHook(new Thread(harness::close));
    Files.writeString(
        folder.resolve("jwks.json"),
        """
        {"keys": [{"kty": "RSA", "kid": "k", "e": "AQAB", "n": "%s"}]}"""
            .formatted(
                BASE64.encodeToString(
                    ((RSAPublicKey) issuer.getPublic()).getModulus().toByteArray())));
    String jwks = "file:" + folder.resolve("jwks.json");
    Files.writeString(
        folder.resolve("kafka.properties"),
        """
        process.roles=broker,controller
        node.id=1
        controller.quorum.voters=1@%2$s
        listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s,SSL://%3$s,SASL_SSL://%4$s
        controller.listener.names=CONTROLLER
        listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL
        log.dirs=kafka
        num.partitions=4
        offsets.topic.replication.factor=1
        offsets.topic.num.partitions=1
        group.initial.rebalance.delay.ms=0
        group.min.session.timeout.ms=1000
        ssl.keystore.type=PEM
        ssl.keystore.location=identity.pem
        ssl.truststore.type=PEM
        ssl.truststore.location=home/keys/ca.pem
        ssl.client.auth=required
        sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,OAUTHBEARER
        sasl.oauthbearer.jwks.endpoint.url=%5$s
        sasl.oauthbearer.expected.audience=kafka
        sasl.oauthbearer.expected.issuer=tests
        %6$s.plain.sasl.jaas.config=%7$s.plain.PlainLoginModule required user_ann="secret";
        %6$s.scram-sha-256.sasl.jaas.config=%7$s.scram.ScramLoginModule required;
        %6$s.oauthbearer.sasl.jaas.config=%7$s.oauthbearer.OAuthBearerLoginModule required;
        %6$s.oauthbearer.sasl.server.callback.handler.class=%7$s.oauthbearer.OAuthBearerValidatorCallbackHandler
        """
            .formatted(
                plain,
                Ports.freeTcp(),
                tls,
                sasl,
                jwks,
                "listener.name.sasl_ssl",
                "org.apache.kafka.common.security"));
    WithServers.serve(
        harness,
        sasl,
        "$SLUICE keys && cat home/keys/node.key home/keys/node.pem > identity.pem && "
            + WithServers.JAVA
            + "kafka.tools.StorageTool format -t 4L6g3nShT-eMCtK--X86sw -c kafka.properties"
            + " --add-scram 'SCRAM-SHA-256=[name=ann,password=secret]' && exec "
            + WithServers.JAVA
            + "'-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls="
            + jwks
            + "' kafka.Kafka kafka.properties");
    admin = Admin.create(client());
  }

  static synchronized Broker shared() throws IOException, GeneralSecurityException {
    if (shared == null) {
      shared = new Broker();
    }
    return shared;
  }

  /** Makes a topic under a new name. */
  String topic(int partitions, Map<String, String> settings) throws Exception {
    String name = UUID.randomUUID().toString();
    admin
        .createTopics(List.of(new NewTopic(name, partitions, (short) 1).configs(settings)))
        .all()
        .get();
    return name;
  }

  String topic(int partitions) throws Exception {
    return topic(partitions, Map.of());
  }

  Set<String> topics() throws Exception {
    return admin.listTopics().names().get();
  }

  /** A topic as an endpoint, in a group of the topic's name. */
  String endpoint(String topic) {
    return "kafka://" + plain + "/" + topic + "?group=" + topic;
  }

  void send(List<ProducerRecord<byte[], byte[]>> records) throws Exception {
    try (var producer =
        new KafkaProducer<>(client(), new ByteArraySerializer(), new ByteArraySerializer())) {
      for (var sent : records.stream().map(producer::send).toList()) {
        sent.get();
      }
    }
  }

  void send(String topic, int partition, byte[] value) throws Exception {
    send(List.of(new ProducerRecord<>(topic, partition, null, value)));
  }

  /** All that a topic holds, in the order of each partition. */
  List<ConsumerRecord<byte[], byte[]>> records(String topic) {
    try (var consumer =
        new KafkaConsumer<>(client(), new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList());
      consumer.seekToBeginning(consumer.assignment());
      long count =
          consumer.endOffsets(consumer.assignment()).values().stream().mapToLong(end -> end).sum();
      var all = new ArrayList<ConsumerRecord<byte[], byte[]>>();
      while (all.size() < count) {
        consumer.poll(Duration.ofMillis(100)).forEach(all::add);
      }
      return all;
    }
  }

  /** How many records a group has committed. */
  long committed(String group) throws Exception {
    return admin
        .listConsumerGroupOffsets(group)
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  /** A token such as an OAuth server would issue. */
  String token() throws GeneralSecurityException {
    long now = Instant.now().getEpochSecond();
    String claims =
        """
        {"sub": "ann", "iss": "tests", "aud": "kafka", "iat": %d, "exp": %d}"""
            .formatted(now, now + 3600);
    String signed =
        BASE64.encodeToString("{\"alg\": \"RS256\", \"kid\": \"k\"}".getBytes(UTF_8))
            + "."
            + BASE64.encodeToString(claims.getBytes(UTF_8));
    var signature = Signature.getInstance("SHA256withRSA");
    signature.initSign(issuer.getPrivate());
    signature.update(signed.getBytes(UTF_8));
    return signed + "." + BASE64.encodeToString(signature.sign());
  }

  private Map<String, Object> client() {
    return Map.of(
        "bootstrap.servers", plain, "compression.type", "zstd", "fetch.max.wait.ms", "20");
  }
}

package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.Async;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.Platform;
import dev.sluice.testkit.FakeStream;
import dev.sluice.testkit.SinkContract;
import dev.sluice.testkit.SourceContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.sqlite.SQLiteDataSource;

/** The connectors to outside servers and to the index keep the contracts of the test kit. */
@Tag("interop")
class ConnectorContractsTest {
  @TempDir static Path folder;
  private static Platform platform;
  private static Engine engine;
  private static Sluice servers;
  private static String s3;
  private static String cluster;

  private final String name = UUID.randomUUID().toString();
  private Mock web;

  @BeforeAll
  static void start() throws IOException {
    servers = WithServers.harness(folder);
    cluster = Ports.freeTcp();
    WithServers.serveOpenSearch(servers, cluster);
    s3 = WithServers.serveS3(servers, folder);
    platform = new Platform(new Home(folder.resolve("home")), Catalog.installed());
    platform.require(Catalog.Kind.SCHEME, scheme -> true);
    engine = platform.service(Engine.class);
  }

  @BeforeEach
  void startMock() throws IOException {
    web = new Mock();
  }

  @AfterEach
  void stopMock() {
    web.close();
  }

  @AfterAll
  static void stop() {
    servers.close();
    platform.close();
  }

  @Nested
  class KafkaSink extends SinkContract {
    private String topic;

    @Override
    protected Sink open() throws Exception {
      topic = Broker.shared().topic(2);
      return sink(Broker.shared().endpoint(topic));
    }

    @Override
    protected Optional<byte[]> committed(String stream) throws Exception {
      return Broker.shared().records(topic).stream()
          .filter(entry -> new String(entry.key(), UTF_8).equals(stream))
          .map(ConsumerRecord::value)
          .findFirst();
    }
  }

  @Nested
  class KafkaSource extends SourceContract {
    private String topic;

    @Override
    protected Source open() throws Exception {
      topic = Broker.shared().topic(1);
      return source(Broker.shared().endpoint(topic));
    }

    @Override
    protected void offer(byte[] bytes) throws Exception {
      Broker.shared().send(topic, 0, bytes);
    }

    @Override
    protected boolean isAcknowledged() throws Exception {
      return Broker.shared().committed(topic) == 1;
    }
  }

  @Nested
  class S3Sink extends SinkContract {
    @Override
    protected Sink open() throws IOException {
      return sink("s3://bucket/" + name + "/" + s3);
    }

    @Override
    protected Optional<byte[]> committed(String stream) throws IOException {
      Path object = objects().resolve(stream);
      return Files.exists(object) ? Optional.of(Files.readAllBytes(object)) : Optional.empty();
    }
  }

  @Nested
  class S3Source extends OfWhatIsThere {
    @Override
    protected Source open() throws IOException {
      return source("s3://bucket/" + name + "/" + s3);
    }

    @Override
    protected void offer(byte[] bytes) throws IOException {
      Files.write(Files.createDirectories(objects()).resolve("a"), bytes);
    }
  }

  @Nested
  class HttpSource extends OfWhatIsThere {
    @Override
    protected Source open() throws IOException {
      return source(web.url() + "/a");
    }

    @Override
    protected byte[] content() {
      return words(300_000);
    }

    @Override
    protected void offer(byte[] bytes) {
      web.on("/a", 200, new String(bytes, UTF_8));
    }
  }

  @Nested
  class WebhookSink extends ForText {
    private final Map<String, String> posted = new ConcurrentHashMap<>();

    @Override
    protected Sink open() throws IOException {
      web.on(
          "/hook",
          (call, body) -> {
            posted.put(call.getRequestHeaders().getFirst("sluice-name"), body);
            return new Mock.Reply(204, "");
          });
      return sink("webhook://" + web.address() + "/hook?tls=false");
    }

    @Override
    Optional<String> text(String stream) {
      return Optional.ofNullable(posted.get(stream));
    }
  }

  @Nested
  class OpenSearchSink extends ForText {
    @Override
    protected Sink open() throws IOException {
      return sink("opensearch://" + cluster + "/" + name + "?tls=false");
    }

    @Override
    Optional<String> text(String stream) {
      String index = "curl -s --noproxy '*' 'http://" + cluster + "/" + name;
      String search = "%s/_refresh'; %1$s/_search?q=document:%s'".formatted(index, stream);
      return Pattern.compile("\"text\":\"([^\"]*)\"")
          .matcher(servers.shell(search).expectExit(0).output())
          .results()
          .map(text -> text.group(1))
          .findFirst();
    }
  }

  @Nested
  class IndexSink extends ForText {
    @Override
    protected Sink open() throws IOException {
      return sink("index:" + name);
    }

    @Override
    Optional<String> text(String stream) throws SQLException {
      var index = new SQLiteDataSource();
      index.setUrl("jdbc:sqlite:" + folder.resolve(name).resolve("index.db"));
      try (var connection = index.getConnection();
          var query = connection.prepareStatement("SELECT text FROM place JOIN entry USING (id) WHERE document = ?")) {
        query.setString(1, stream);
        try (var rows = query.executeQuery()) {
          return rows.next() ? Optional.of(rows.getString(1)) : Optional.empty();
        }
      }
    }
  }

  @Nested
  class IndexSource extends OfWhatIsThere {
    @Override
    protected Source open() throws IOException {
      return source("index:" + name + "?q=word");
    }

    @Override
    protected byte[] content() {
      return "a: one [word]\n".getBytes(UTF_8);
    }

    @Override
    protected void offer(byte[] hit) throws IOException {
      try (Sink index = sink("index:" + name)) {
        Async.await(index.write(FakeStream.completing("a", "one word".getBytes(UTF_8))));
      }
    }
  }

  /** A source that reads what its origin holds, and leaves no trace there. */
  abstract static class OfWhatIsThere extends SourceContract {
    @Override
    protected boolean readsOnce() {
      return true;
    }

    @Override
    protected boolean acknowledges() {
      return false;
    }

    @Override
    protected boolean isAcknowledged() {
      return false;
    }
  }

  abstract static class ForText extends SinkContract {
    abstract Optional<String> text(String stream) throws Exception;

    @Override
    protected byte[] content(int size) {
      return words(size);
    }

    @Override
    protected Optional<byte[]> committed(String stream) throws Exception {
      return text(stream).map(text -> text.getBytes(UTF_8));
    }
  }

  private Path objects() {
    return folder.resolve("s3/bucket/" + name);
  }

  private static byte[] words(int size) {
    return Arrays.copyOf("some words ".repeat(size / 11 + 1).getBytes(UTF_8), size);
  }

  private static Sink sink(String endpoint) throws IOException {
    return engine.sink(Endpoint.parse(endpoint, folder), Sink.Mode.MANY);
  }

  private static Source source(String endpoint) throws IOException {
    return engine.source(Endpoint.parse(endpoint, folder), Source.Mode.CONTINUOUS);
  }
}

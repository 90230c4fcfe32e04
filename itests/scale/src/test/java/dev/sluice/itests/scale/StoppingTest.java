package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Stops a gateway in the middle of a stream from Kafka, S3 and HTTP, and of one to Kafka, S3, an
 * index and a webhook.
 */
class StoppingTest extends WithServers {
  private static final List<String> SOURCES = List.of("kafka", "s3", "http");
  private static final List<String> SINKS = List.of("kafka", "s3", "index", "webhook");
  private static final String TEXT = "first " + "word ".repeat(120_000) + "last";

  /** Held after its first part, so that an upload in parts is under way. */
  private static final String LONG_TEXT = TEXT.repeat(11);

  private final List<String> posted = new CopyOnWriteArrayList<>();
  private Broker kafka;
  private Mock web;
  private String inbox;
  private String outbox;

  @BeforeEach
  void writeGateway() throws Exception {
    kafka = Broker.shared();
    inbox = kafka.topic(1);
    outbox = kafka.topic(1);
    kafka.send(inbox, 0, TEXT.getBytes(UTF_8));
    String s3 = serveS3(sluice, folder);
    Files.writeString(
        Files.createDirectories(folder.resolve("s3/bucket/in")).resolve("data"), TEXT);
    web =
        new Mock()
            .on("/data", 200, TEXT)
            .on(
                "/hook",
                (call, body) -> {
                  posted.add(body);
                  return new Mock.Reply(204, "");
                });
    for (String kind : SINKS) {
      Files.createDirectories(input(kind, "").getParent());
      Files.writeString(input(kind, ""), kind.equals("s3") ? LONG_TEXT : TEXT);
    }
    Files.writeString(
        folder.resolve("client.properties"), "session.timeout.ms=4000\nheartbeat.interval.ms=300");
    Files.writeString(
        folder.resolve("g.yaml"),
        "routes:\n"
            + from("kafka", kafka.endpoint(inbox) + "&config=client.properties")
            + from("s3", "s3://bucket/in/" + s3)
            + from("http", web.url() + "/data")
            + to("kafka", kafka.endpoint(outbox))
            + to("s3", "s3://bucket/out/" + s3 + "&part-size=5MiB")
            + to("index", "index:index")
            + to("webhook", "webhook://" + web.address() + "/hook?tls=false"));
  }

  @AfterEach
  void stopServing() {
    web.close();
  }

  @Test
  void sigtermLetsEveryStreamFinish() throws Exception {
    Run gateway =
        startAndHoldEveryStream("2m")
            .signal("TERM")
            .awaitMessage("finishing the streams under way");
    sh("touch go");

    assertThat(gateway.expectExit(0).messages()).doesNotContain("failed");
    assertEveryStreamIsWholeOnce();
  }

  @Test
  void whatIsLeftAtTheDeadlineFailsAndIsTakenAgainByTheNextGateway() throws Exception {
    Run gateway = startAndHoldEveryStream("1s").signal("TERM").expectExit(0);

    assertThat(
            gateway.messages().lines().filter(line -> line.contains("failed: the gateway stopped")))
        .hasSize(SOURCES.size() + SINKS.size());
    assertThat(sh("find s3/bucket -type f"))
        .as("the upload is aborted")
        .isEqualTo("s3/bucket/in/data\n");
    assertNothingIsCommittedUntilARestart();
  }

  @Test
  void afterAKillEveryStreamIsTakenAgain() throws Exception {
    startAndHoldEveryStream("2m").kill();

    assertNothingIsCommittedUntilARestart();
  }

  private Run startAndHoldEveryStream(String drain) {
    sluice.env("SLUICE_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1 -Dsluice.drain=" + drain);
    Run gateway = sluice.start("run", "g.yaml");
    gateway.awaitThat(
        () -> sh("find . -name '*.held'").lines().count() == SOURCES.size() + SINKS.size());
    gateway.awaitThat(() -> sh("find s3/bucket -type f -size +4M").lines().count() == 1);
    return gateway;
  }

  private void assertNothingIsCommittedUntilARestart() throws Exception {
    assertThat(sh("cat out/*/*; true")).isEmpty();
    assertThat(kafka.committed(inbox)).isZero();
    assertThat(kafka.records(outbox)).isEmpty();
    assertThat(folder.resolve("s3/bucket/out/data")).doesNotExist();
    assertThat(search("first")).isEmpty();
    assertThat(posted).isEmpty();
    SINKS.forEach(kind -> assertThat(input(kind, "")).exists());

    sh("touch go");
    Run gateway = sluice.start("run", "g.yaml");
    gateway.awaitThat(
        () ->
            kafka.committed(inbox) == 1
                && sh("ls out/*/*; true").lines().count() == SOURCES.size()
                && SINKS.stream().allMatch(kind -> Files.exists(input(kind, "done/"))));
    assertEveryStreamIsWholeOnce();
  }

  private void assertEveryStreamIsWholeOnce() throws Exception {
    SOURCES.forEach(kind -> assertThat(sh("cat out/" + kind + "/*")).as(kind).isEqualTo(TEXT));
    assertThat(kafka.committed(inbox)).isEqualTo(1);
    assertThat(kafka.records(outbox))
        .map(entry -> new String(entry.value(), UTF_8))
        .containsExactly(TEXT);
    assertThat(folder.resolve("s3/bucket/out/data")).hasContent(LONG_TEXT);
    assertThat(search("first%20last")).hasLineCount(1);
    assertThat(posted).containsExactly(TEXT);
    SINKS.forEach(kind -> assertThat(input(kind, "done/")).exists());
  }

  private String search(String words) {
    return run("pipe index:index?q=" + words + " -").expectExit(0).output();
  }

  private Path input(String kind, String shelf) {
    return folder.resolve("in/" + kind + "/" + shelf + "data");
  }

  private static String from(String kind, String source) {
    return route("from-" + kind, source, 50_000, "out/" + kind + "/");
  }

  private static String to(String kind, String sink) {
    return route(
        "to-" + kind,
        "file:in/" + kind + "/?settle=100ms",
        kind.equals("s3") ? 6_000_000 : 50_000,
        sink);
  }

  /** Passes some bytes on, and the rest once the file {@code go} is there. */
  private static String route(String name, String from, int bytes, String to) {
    String gate =
        "exec:head -c %d; touch %s.held; until [ -e go ]; do sleep 0.1; done; cat"
            .formatted(bytes, name);
    return "  %s: {from: \"%s\", steps: [\"%s\"], to: \"%s\"}\n".formatted(name, from, gate, to);
  }
}

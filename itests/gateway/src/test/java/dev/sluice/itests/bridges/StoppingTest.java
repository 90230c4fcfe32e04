package dev.sluice.itests.bridges;

import static dev.sluice.itests.bridges.Switchboard.watched;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.sluice.itests.bridges.Switchboard.Link;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Stops a gateway in the middle of a stream from each kind of source and one to each kind of sink.
 * Their senders and readers are the routes of a second gateway, which goes on.
 */
@Tag("interop")
class StoppingTest {
  private static final List<String> KINDS =
      List.of("file", "pipestream", "pimp", "hyprstream", "iota", "openlcb");
  private static final List<String> WAYS =
      KINDS.stream().flatMap(kind -> Stream.of("from-" + kind, "to-" + kind)).toList();
  private static final String NEAR = "02.01.0D.00.00.01";
  private static final String FAR = "02.01.0D.00.00.02";

  /** Passes the first 50,000 bytes on, and the rest once the file {@code go} is there. */
  private static final String GATE =
      "exec:head -c 50000; touch %s.held; until [ -e go ]; do sleep 0.1; done; cat";

  private final String nearQuic = Ports.freeUdp();
  private final String farQuic = Ports.freeUdp();
  private final String pimp = Ports.freeTcp();
  private final String publishers = Ports.freeTcp();
  private final String subscribers = Ports.freeTcp();
  private final String hub = Ports.freeTcp();
  private final String console = Ports.freeTcp();
  private final String triggered = UUID.randomUUID().toString();
  private final byte[] bytes = new byte[600_000];

  @TempDir Path folder;
  private Switchboard board;
  private Run peers;
  private Run caller;

  StoppingTest() throws IOException {}

  @BeforeEach
  void writeBothGateways() throws IOException {
    new Random(1).nextBytes(bytes);
    board = new Switchboard(folder);
    var near = new StringBuilder();
    var far = new StringBuilder();
    for (String way : WAYS) {
      Link link = link(way);
      String in = watched("in/" + way);
      String out = "out/" + way + "/";
      String gate = GATE.formatted(way);
      boolean inward = way.startsWith("from-");
      near.append(
          inward ? route(way, link.source(), out, gate) : route(way, in, link.sink(), gate));
      far.append(inward ? route(way, in, link.sink()) : route(way, link.source(), out));
    }
    near.append(
        route(
            "slow",
            "pimp:slow",
            "pimp:reply",
            "exec:echo first; until [ -e go ]; do sleep 0.1; done; echo second"));
    Files.writeString(
        folder.resolve("near.yaml"),
        """
        services:
          console: {listen: "%s", token: "${PIMP_TOKEN}"}
          pipestream: {listen: "%s"}
          pimp: {listen: "%s", token: "${PIMP_TOKEN}", write-origins: [self]}
          hyprstream: {publishers: "tcp://%s", subscribers: "tcp://%s"}
          openlcb: {listen: "%s", node-id: "%s", window: 60000}
        routes:
        """
                .formatted(console, nearQuic, pimp, publishers, subscribers, hub, NEAR)
            + near);
    Files.writeString(
        folder.resolve("far.yaml"),
        """
        services:
          pipestream: {listen: "%s"}
          openlcb: {connect: "%s", node-id: "%s", window: 60000}
        routes:
        """
                .formatted(farQuic, hub, FAR)
            + far);
  }

  @AfterEach
  void stop() {
    board.close();
  }

  @Test
  void sigtermTakesNothingNewAndLetsEveryStreamFinish() throws IOException {
    Run gateway = startAndHoldEveryStream("2m").signal("TERM");
    gateway.awaitThat(() -> status("http://" + console + "/ready").equals("503"));
    gateway.awaitThat(() -> trigger(UUID.randomUUID().toString()).equals("503"));

    Files.createFile(folder.resolve("go"));
    assertThat(gateway.expectExit(0).messages()).doesNotContain("failed");
    assertThat(caller.expectExit(0).output()).isEqualTo("first\nsecond\n");
    for (String way : WAYS) {
      await(way + " arrives", () -> isWhole(way) && Files.exists(input(way, "done/")));
    }
  }

  @Test
  void whatIsLeftAtTheDeadlineFailsAndEachReaderLearnsOfIt() throws IOException {
    startAndHoldEveryStream("1s").signal("TERM").expectExit(0);

    assertThat(caller.expectExit(1).messages()).contains("the gateway stopped");
    for (String way :
        List.of(
            "to-pipestream",
            "to-pimp",
            "to-hyprstream",
            "to-iota",
            "to-openlcb",
            "from-pipestream",
            "from-hyprstream",
            "from-openlcb")) {
      await(way + " is reported", () -> peersSawFailure(way));
    }
    for (String kind : KINDS) {
      assertThat(input("to-" + kind, "")).exists();
      assertThat(board.arrived("out/to-" + kind)).isEmpty();
      assertThat(board.arrived("out/from-" + kind)).isEmpty();
    }
  }

  @Test
  void afterAKillEveryStreamIsWholeOrKnownAtBothEndsToHaveFailed() throws IOException {
    startAndHoldEveryStream("2m").kill();
    Files.createFile(folder.resolve("go"));
    start("near.yaml");

    assertThat(caller.expectExit(1).messages()).contains("stopped unexpectedly");
    for (String way : WAYS) {
      await(
          way + " is settled",
          () -> isWhole(way) || (Files.exists(input(way, "failed/")) && readerKnows(way)));
    }
  }

  private boolean readerKnows(String way) {
    // The reader of an inward stream has died with it, and has committed nothing.
    return way.startsWith("from-") || peersSawFailure(way);
  }

  private Run startAndHoldEveryStream(String drain) throws IOException {
    board.sluice.env(
        "SLUICE_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1 -Dsluice.drain=" + drain);
    Run gateway = start("near.yaml");
    peers = start("far.yaml");
    for (String way : WAYS) {
      board.drop("in/" + way, "data", bytes);
    }
    assertThat(trigger(triggered)).isEqualTo("202");
    caller = board.sluice.start("pipe", "pimp://" + pimp + "/" + triggered, "-");
    await("the trigger's job has begun", () -> !caller.output().isEmpty());
    for (String way : WAYS) {
      await(way + " is held", () -> Files.exists(folder.resolve(way + ".held")));
    }
    // An IOTA reader hands a stream on only once it has ended.
    for (String kind : List.of("pipestream", "pimp", "hyprstream", "openlcb")) {
      await(
          kind + " is being read",
          () -> folder.resolve("out/to-" + kind).toFile().list().length > 0);
    }
    return gateway;
  }

  private Run start(String file) {
    return board.sluice.start("run", file).awaitMessage("gateway ready");
  }

  private Link link(String way) {
    boolean inward = way.startsWith("from-");
    return switch (way.substring(way.indexOf('-') + 1)) {
      case "file" -> board.link("file");
      case "iota" -> board.link("iota");
      case "pipestream" ->
          new Link(
              "pipestream://" + (inward ? nearQuic : farQuic) + "/" + way + "?keepalive=5s",
              "pipestream:" + way);
      case "pimp" -> {
        String job =
            "pimp://"
                + pimp
                + "/"
                + UUID.randomUUID()
                + "?consumer.stallTimeoutMs=150000&consumer.waitMs=5000";
        yield new Link(job, job);
      }
      case "hyprstream" ->
          inward
              ? new Link(
                  "hyprstream://" + publishers + "/" + way + "?timeout=20s", "hyprstream:" + way)
              : new Link("hyprstream:" + way, "hyprstream://" + subscribers + "/" + way);
      default ->
          new Link(
              "openlcb://" + hub + "/" + (inward ? NEAR : FAR) + "?window=60000&content=" + way,
              "openlcb:" + way);
    };
  }

  private static String route(String name, String from, String to, String... steps) {
    String quoted = Stream.of(steps).map(step -> '"' + step + '"').collect(Collectors.joining());
    return "  %s: {from: \"%s\", steps: [%s], to: \"%s\"}\n".formatted(name, from, quoted, to);
  }

  private String trigger(String job) {
    String url = "https://" + pimp + "/pimp/" + job;
    String options = "--cacert home/keys/ca.pem -H \"authorization: Bearer $PIMP_TOKEN\" ";
    String key = "\"writeKey\":\"key-of-" + job + "\"";
    status(options + "-X PUT -d '{" + key + "}' " + url);
    return status(
        options
            + "-d '{\"jobId\":\"%s\",\"writeUrl\":\"%s/chunks\",%s,\"payload\":{}}' https://%s/trigger/slow"
                .formatted(job, url, key, pimp));
  }

  private String status(String request) {
    return board
        .sluice
        .shell("curl -s --noproxy '*' -o /dev/null -w '%{http_code}' " + request)
        .finish()
        .output();
  }

  private Path input(String way, String shelf) {
    return folder.resolve("in/" + way + "/" + shelf + "data");
  }

  /** Also fails if anything but the whole stream has been committed. */
  private boolean isWhole(String way) throws IOException {
    List<Path> arrived = board.arrived("out/" + way);
    arrived.forEach(file -> assertThat(file).hasBinaryContent(bytes));
    return !arrived.isEmpty();
  }

  private boolean peersSawFailure(String way) {
    return peers
        .messages()
        .lines()
        .anyMatch(line -> line.contains('"' + way + "\": stream") && line.contains("failed"));
  }

  private void await(String what, Callable<Boolean> condition) {
    assertThatCode(() -> peers.awaitThat(Duration.ofSeconds(90), condition))
        .as(what)
        .doesNotThrowAnyException();
  }
}

package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OwnProgramsTest extends InScratchFolder {
  private static final String PICKY =
      "echo >> starts; while read -r l; do case $l in *bad*) exit 1;; esac; echo \"$l\"; done";

  @Test
  void aWorkersStepKeepsItsProcessesForAllFilesAndReturnsTheBadLinesUnderOneHeader()
      throws IOException {
    for (int file = 0; file < 12; file++) {
      write(
          "in/" + file + ".csv",
          ("id,state\n1,ok\n" + file + (file % 6 == 0 ? ",bad\n" : ",ok\n")).getBytes(UTF_8));
    }
    Run worker = sluice.warmWorker("--step", "picky=each:" + PICKY);
    call("pipe in/ split:csv,rows=1 picky join:csv out/ --rejects bad.csv -j 1 --workers "
            + worker.address())
        .expectExit(3);
    assertThat(folder.resolve("out/6.csv")).hasContent("id,state\n1,ok\n");
    assertThat(Files.readAllLines(folder.resolve("bad.csv")))
        .startsWith("id,state")
        .containsExactlyInAnyOrder("id,state", "0,bad", "6,bad");
    assertThat(Files.size(folder.resolve("starts"))).isEqualTo(1 + 2 * 2);
    worker.awaitThat(
        () ->
            worker
                .process()
                .descendants()
                .noneMatch(child -> child.info().commandLine().orElse("").contains("starts")));
  }

  @Test
  void oneFileOfRejectsHasAHeaderOnceHoweverItWasSavedAndWarnsOfStreamsThatDoNotFit()
      throws IOException {
    write("same/a.csv", "id,v\n1,a\n".getBytes(UTF_8));
    write("same/b.csv", "\ufeffid,v\r\n2,b\r\n".getBytes(UTF_8));
    write("headers/a.csv", "id,v\n1,a\n".getBytes(UTF_8));
    write("headers/b.csv", "v,id\nb,2\n".getBytes(UTF_8));
    write("wide/a.txt", "one\n".getBytes(UTF_8));
    write("wide/b.txt", "\ufefftwo\n".getBytes(UTF_16LE));
    write("open/a.txt", "one--two".getBytes(UTF_8));
    write("open/b.txt", "one--two".getBytes(UTF_8));
    UnaryOperator<String> rejecting =
        job ->
            sluice
                .call(("pipe " + job + " exec:false join out/ --rejects bad.txt").split(" ", -1))
                .expectExit(3)
                .messages();

    assertThat(rejecting.apply("same/ split:csv")).doesNotContain("follows other rejects");
    assertThat(folder.resolve("bad.txt")).content().containsOnlyOnce("id,v").contains("1,a", "2,b");
    assertThat(rejecting.apply("headers/ split:csv")).contains("its header differs");
    assertThat(rejecting.apply("wide/ split:lines")).contains("their encodings differ");
    assertThat(rejecting.apply("open/ split:records,delimiter=--")).contains("so one is added");
  }

  @Test
  void filesThatFailGoWholeIntoAFolderAndEachAttemptIntoTheLog() throws IOException {
    write("in/good.txt", lines(2));
    write("in/sub/\"bad\".bin", noise(5000));
    sluice
        .call(
            "pipe",
            "in/",
            "files:grep -q '^line' {in} && cp {in} {out},ext=ok",
            "out/",
            "--rejects",
            "bad/",
            "--retries",
            "1",
            "--joblog",
            "logs/run.jsonl")
        .expectExit(3);
    assertThat(folder.resolve("out/good.ok")).hasBinaryContent(lines(2));
    assertThat(folder.resolve("bad/sub/\"bad\".bin")).hasBinaryContent(noise(5000));
    assertThat(Files.readAllLines(folder.resolve("logs/run.jsonl")))
        .map(line -> line.replaceFirst("\"start\":\"[-\\dT:.]+Z\",\"millis\":\\d+,", ""))
        .hasSize(3)
        .contains(
            "{\"name\":\"good.txt\",\"part\":1,\"worker\":\"local\",\"attempt\":1,\"bytesIn\":14,\"bytesOut\":14,\"outcome\":\"done\",\"reason\":null}",
            "{\"name\":\"sub/\\\"bad\\\".bin\",\"part\":1,\"worker\":\"local\",\"attempt\":2,\"bytesIn\":5000,\"bytesOut\":0,\"outcome\":\"failed\",\"reason\":\"the command failed with exit code 1\"}");
  }

  @Test
  void aCommandThatFailsOnEverythingEndsTheJobAndWhatCannotWorkIsRefused() throws IOException {
    byte[] input = write("in/a.txt", lines(5000));
    assertThat(
            call("pipe in/ split:lines,lines=100 each:false join out/ --rejects bad.txt")
                .expectExit(1)
                .messages())
        .contains("answered none");
    assertThat(
            call("pipe in/ split:lines,lines=1 exec:false join out/ --rejects bad.txt")
                .expectExit(1)
                .messages())
        .contains("parts in a row");
    for (String wrong :
        List.of(
            "--rejects in/a.txt",
            "--joblog in/log",
            "--rejects b --joblog b",
            "--rejects b --policy strict",
            "--rate 40")) {
      call("pipe in/ gzip out/ " + wrong).expectExit(2);
    }
    sluice
        .shell("$SLUICE pipe - split:lines each:cat join out.txt --rejects in/a.txt <in/a.txt")
        .finish()
        .expectExit(2);
    assertThat(folder.resolve("in/a.txt")).hasBinaryContent(input);
  }

  @Test
  void aDryRunShowsTheJobAndWritesNothing() throws IOException {
    write("in/a.txt", lines(3));
    assertThat(
            call("pipe in/ split:lines exec:touch\tout join gzip out/ --workers 127.0.0.1:9 --rejects out.bad --joblog out.log --resume --dry-run")
                .expectExit(0)
                .output())
        .contains(
            "step split:lines (here)",
            "(on 127.0.0.1:9)",
            "step gzip (here)",
            "stream a.txt (21 B)");
    assertNoOutput();
    call("pipe in/ gzpi out/ --dry-run").expectExit(2);
  }

  @Test
  void aSlowJobOfTooFewPartsNamesTheOptionThatCutsFiner() throws IOException {
    write("in.txt", lines(3));
    assertThat(call("pipe in.txt split:lines exec:sleep\t2 join out -j 4").expectExit(0).messages())
        .contains("only 1 part for 4 lanes", "lines=N");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --workers local"})
  void allLanesWaitForABusyServerAndABadRecordIsSentOnce(String workers) throws IOException {
    var requests = new CopyOnWriteArrayList<String>();
    var refusedAt = new AtomicLong();
    var early = new AtomicInteger();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String line = new String(exchange.getRequestBody().readAllBytes(), UTF_8).strip();
          requests.add(line);
          boolean busy = requests.size() == 5;
          early.addAndGet(
              refusedAt.get() != 0 && System.nanoTime() - refusedAt.get() < 1e9 ? 1 : 0);
          refusedAt.set(busy ? System.nanoTime() : refusedAt.get());
          exchange.getResponseHeaders().add("Retry-After", "1");
          exchange.sendResponseHeaders(
              busy ? 429 : line.equals("line 20") ? 400 : 200, line.length());
          exchange.getResponseBody().write(line.getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    try {
      write("in.txt", lines(30));
      String url = "http:http://127.0.0.1:" + server.getAddress().getPort() + "/?a,rate=40/s";
      assertThat(
              call("pipe in.txt split:lines,lines=1 "
                      + url
                      + " join:lines out.txt -j 1 --rate 500/s --retries 2 --rejects bad.txt"
                      + workers)
                  .expectExit(3)
                  .messages())
          .contains("did you mean --rate 40/s");
    } finally {
      server.stop(0);
    }
    assertThat(early).hasValue(0);
    assertThat(requests).hasSize(31).containsOnlyOnce("line 20");
    assertThat(folder.resolve("out.txt"))
        .content()
        .isEqualTo(new String(lines(30), UTF_8).replace("line 20\n", ""));
    assertThat(folder.resolve("bad.txt")).hasContent("line 20\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --workers local"})
  void aServerThatIsDownIsNoFaultOfARecord(String workers) throws IOException {
    write("in/a.txt", lines(3));
    call("pipe in/ kept/ --sync").expectExit(0);
    String job = "pipe in/ split:lines,lines=1 http:http://" + Ports.freeTcp() + "/ join ";
    assertThat(call(job + "out/ --rejects bad/" + workers).expectExit(1).messages())
        .contains("connection refused");
    assertThat(folder.resolve("bad/a.txt")).doesNotExist();
    call(job + "kept/ --sync" + workers).expectExit(1);
    assertThat(folder.resolve("kept/a.txt")).hasBinaryContent(lines(3));
  }

  @Test
  void aRouteKeepsItsProcessAndAddsToItsRejects() throws IOException {
    write("picky.sh", PICKY.getBytes(UTF_8));
    write(
        "sluice.yaml",
        """
        version: 1
        routes:
          score: {from: in/, steps: ["each:sh picky.sh"], to: out/, rejects: bad.txt, rate: 100/s, joblog: run.jsonl, jobs: 1}
        """
            .getBytes(UTF_8));
    write("in/a.txt", "one\nbad one\n".getBytes(UTF_8));
    write("in/b.txt", "bad two\ntwo".getBytes(UTF_8));
    write("in/c.txt", "three\n".getBytes(UTF_8));
    Run gateway = start("run sluice.yaml");
    gateway.awaitThat(
        () ->
            Stream.of("a", "b", "c")
                .allMatch(name -> Files.exists(folder.resolve("out/" + name + ".txt"))));
    gateway.signal("TERM").expectExit(0);
    assertThat(folder.resolve("out/b.txt")).hasContent("two\n");
    assertThat(Files.readAllLines(folder.resolve("bad.txt")))
        .containsExactlyInAnyOrder("bad one", "bad two");
    assertThat(Files.readAllLines(folder.resolve("run.jsonl"))).hasSize(3);
    assertThat(Files.size(folder.resolve("starts"))).isEqualTo(1 + 2 * 2);
  }

  @Test
  void aRouteKeepsTheEarlierRejectsOfAName() throws IOException {
    write(
        "sluice.yaml",
        """
        routes:
          nightly: {from: "file:in/?settle=0s&again=replace", steps: ["exec:false"], to: out/, rejects: bad/}
        """
            .getBytes(UTF_8));
    Run gateway = begin("run sluice.yaml").awaitMessage("gateway ready");

    for (String day : List.of("Monday", "Tuesday")) {
      write("next", day.getBytes(UTF_8));
      Path daily = Files.move(folder.resolve("next"), folder.resolve("in/daily.txt"));
      gateway.awaitThat(() -> Files.notExists(daily));
    }

    assertThat(folder.resolve("bad/daily.txt")).hasContent("Tuesday");
    assertThat(folder.resolve("bad").toFile().listFiles((in, name) -> name.contains("-before-")))
        .singleElement()
        .satisfies(earlier -> assertThat(earlier).hasContent("Monday"));
  }

  @Test
  void theFilesOfACommandGoWhenSluiceIsKilled() throws IOException {
    write("in.pdf", noise(100));
    Run job = sluice.start("pipe", "in.pdf", "files:ls {in} > where; sleep 600", "out");
    job.awaitThat(() -> folder.resolve("where").toFile().length() > 0);
    Path copy = Path.of(Files.readString(folder.resolve("where")).strip());
    job.signal("KILL");
    await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> assertThat(copy).doesNotExist());
  }
}

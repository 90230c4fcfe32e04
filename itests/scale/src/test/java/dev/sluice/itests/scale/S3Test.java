package dev.sluice.itests.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Against S3Proxy, which checks signatures and keeps its objects as files. */
class S3Test extends WithServers {
  private String server;

  @BeforeEach
  void startServer() throws IOException {
    server = serveS3(sluice, folder);
    sh("head -c 20000000 /dev/urandom > big");
  }

  @Test
  void largeObjectGoesInPartsAndAFailedOneLeavesNothing() {
    assertThat(
            sluice
                .run("pipe", "big", "exec:cat; exit 1", "s3://bucket/cut" + server)
                .expectExit(1)
                .messages())
        .contains("exit");
    assertThat(sh("find s3 -type f")).isEmpty();
    run("pipe big s3://bucket/d/" + server).expectExit(0);
    run("pipe s3://bucket/d/big" + server + " copy").expectExit(0);
    sh("cmp big s3/bucket/d/big && cmp big copy");
    assertThat(run("pipe s3://bucket/absent" + server + " -").expectExit(1).messages())
        .contains("s3://bucket/absent: The specified key does not exist");
    sluice.env("AWS_SECRET_ACCESS_KEY", "wrong");
    assertThat(run("pipe s3.properties s3://bucket/x" + server).expectExit(1).messages())
        .containsIgnoringCase("s3://bucket/x: ");
  }

  @Test
  void manyUploadsOfOneStreamGoOnSideBySide() throws IOException {
    String sinks =
        Stream.of("a", "b", "c", "d", "e")
            .map(prefix -> "\"s3://bucket/" + prefix + "/" + server + "\"")
            .collect(Collectors.joining(", "));
    Files.writeString(folder.resolve("g.yaml"), "routes: {r: {from: in/, to: [" + sinks + "]}}");
    sh("mkdir in; head -c 9000000 big > part; cp part in/");
    sluice.start("--log-streams", "run", "g.yaml").awaitMessage("committed");
    assertThat(sh("for f in s3/bucket/*/part; do cmp part $f && echo; done")).hasLineCount(5);
  }

  @Test
  void jobFromObjectToObjectCarriesOn() {
    sh("cp big s3/bucket/big; touch hold");
    String[] job = {
      "pipe",
      "s3://bucket/big" + server,
      "split:bytes",
      "exec:echo $SLUICE_PART >> ran; [ $SLUICE_PART != 12 -o ! -e hold ] && cat",
      "join",
      "s3://bucket/copy" + server,
      "--resume",
      "--jobs",
      "1"
    };
    sluice.run(job).expectExit(1);
    sh("rm hold ran");
    assertThat(sluice.run(job).expectExit(0).messages()).contains("carries on after part");
    assertThat(sh("cmp big s3/bucket/copy && cat ran").lines()).contains("12").doesNotContain("1");
  }

  @Test
  void workerReadsTheRangesOfAnObjectItself() {
    sh("cp big s3/bucket/big");
    String worker = sluice.worker("--reach", "s3://bucket" + server).address();
    Run job = run("pipe s3://bucket/big" + server + " split:bytes join copy --workers " + worker);
    assertThat(job.expectExit(0).messages()).doesNotContain("is sent the bytes");
    sh("cmp big copy");

    String blind =
        sluice
            .env("AWS_SECRET_ACCESS_KEY", "wrong")
            .worker("--reach", "s3://bucket" + server)
            .address();
    sluice.env("AWS_SECRET_ACCESS_KEY", "secret");
    job = run("pipe s3://bucket/big" + server + " split:bytes join other --workers " + blind);
    assertThat(job.expectExit(0).messages()).contains("is sent the bytes");
    sh("cmp big other");
  }

  @Test
  void listingGoesOnPastItsFirstPage() {
    sh("mkdir s3/bucket/many; cd s3/bucket/many; for i in $(seq 1000 2009); do echo $i > $i; done");
    assertThat(run("pipe s3://bucket/many/" + server + " -").expectExit(0).output())
        .isEqualTo(sh("seq 1000 2009"));
  }

  @Test
  void indexIsKeptInStepWithAPrefix() {
    sh("mkdir s3/bucket/kb; cd s3/bucket/kb; for n in a b c; do echo otter $n > $n.txt; done");
    String job = "index s3://bucket/kb/" + server + " idx --embed none --joblog log";
    call(job).expectExit(0);
    assertThat(call(job).expectExit(0).messages()).contains("3 files unchanged");
    assertThat(folder.resolve("log")).isEmptyFile();

    sh("cd s3/bucket/kb; rm a.txt; echo otter changed > b.txt");
    assertThat(call(job).expectExit(0).messages()).contains("1 file unchanged, 1 removed");
    String found = call("search idx otter").output();
    assertThat(found).hasLineCount(2).contains("[otter] changed", "[otter] c");

    sh("rm s3/bucket/kb/*");
    assertThat(call(job).expectExit(1).messages()).contains("nothing was removed");
    assertThat(call("search idx otter").output()).isEqualTo(found);
  }

  @Test
  void bucketServesStorageReferences() throws IOException {
    sh("$SLUICE keys; mkdir home/keys/storage; printf %064d 1 > home/keys/storage/k.key");
    String endpoint = "pipestream://" + Ports.freeUdp() + "?storage=s3://bucket/blobs" + server;
    Run receiver = sluice.start("pipe", endpoint, "copy").awaitMessage("ready");
    run("pipe big " + endpoint + "&key-id=k").expectExit(0);
    receiver.expectExit(0);
    assertThat(sh("cmp big copy && cat s3/bucket/blobs/* | wc -c").strip()).isEqualTo("20000016");
  }

  @Test
  void listingGivesKeysThatXmlCannotCarry() {
    sh(
        "mkdir s3/bucket/odd; cd s3/bucket/odd; echo one > $'a\\001b'; echo two > $'c\\rd'; echo three > 'e+ %41'");
    assertThat(run("pipe s3://bucket/odd/" + server + " -").expectExit(0).output())
        .isEqualTo("one\ntwo\nthree\n");
  }
}

package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Workers that come, go, dawdle, and read by themselves. */
@Tag("interop")
class FleetTest extends InScratchFolder {
  /** A worker whose step {@code work} notes its name, waits on a condition, and copies the part. */
  private Run worker(String name, String wait) {
    return sluice.worker("--step", "work=echo %s >> ran; %s; cat".formatted(name, wait));
  }

  private long ran(String name) throws IOException {
    Path log = folder.resolve("ran");
    return Files.exists(log) ? Collections.frequency(Files.readAllLines(log), name) : 0;
  }

  @Test
  void workerThatJoinsTheFileGetsPartsAndOneThatLeavesFinishesItsOwn() throws IOException {
    byte[] input = write("in", lines(30_000));
    Run old = worker("old", "until [ -e go ]; do sleep 0.05; done");
    Run young = worker("young", "until [ -e go ]; do sleep 0.05; done");
    write("workers", ("# the fleet\r\n" + old.address() + "\r\n").getBytes(UTF_8));
    Run job = start("pipe in split:lines,size=1KiB work join out --workers @workers");
    job.awaitThat(() -> ran("old") > 0);

    write("workers", young.address().getBytes(UTF_8));
    job.awaitThat(() -> ran("young") > 0);
    write("go", new byte[0]);
    old.awaitMessage(" of in for ");

    assertThat(job.expectExit(0).messages()).doesNotContain("lost");
    assertThat(folder.resolve("out")).hasBinaryContent(input);
  }

  @Test
  void nameIsLookedUpAgainAndItsCertificateNeedNotHaveTheAddress() throws IOException {
    byte[] input = write("in", lines(3000));
    write("hosts", new byte[0]);
    sluice.env("SLUICE_JAVA_OPTS", "-Xmx256m -Djdk.net.hosts.file=hosts");
    // The home's certificate is for localhost and 127.0.0.1.
    String port = Ports.freeUdp().split(":", -1)[1];
    start("worker --listen 127.0.0.2:" + port).awaitMessage("ready");
    write("hosts", "127.0.0.3 localhost\n".getBytes(UTF_8));
    Run job = start("pipe in split:lines gzip gunzip join out --workers dns:localhost:" + port);
    job.awaitMessage("waiting");
    write("hosts", "127.0.0.3 localhost\n127.0.0.2 localhost\n".getBytes(UTF_8));
    job.expectExit(0);
    assertThat(folder.resolve("out")).hasBinaryContent(input);
  }

  @Test
  void mistakeInTheFileIsNamedWithItsLine() throws IOException {
    write("in", lines(1));
    write("workers", "127.0.0.1:1\nnonsense\n".getBytes(UTF_8));
    assertThat(run("pipe in gzip out --workers @workers").expectExit(2).messages())
        .contains("workers:2: write HOST:PORT");
  }

  @Test
  void jobEndsWithoutAWorkerThatNeverFinishesAPart() throws IOException {
    byte[] input = write("in", lines(5000));
    Run stuck = worker("stuck", "sleep 1000");
    Run quick = worker("quick", "until grep -q stuck ran; do sleep 0.05; done");
    run("pipe in split:lines,size=1KiB work join out --workers "
            + stuck.address()
            + ","
            + quick.address())
        .expectExit(0);
    assertThat(folder.resolve("out")).hasBinaryContent(input);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void workerReadsPartsItselfAndTheCallerLittleMoreThanTheirEnds() throws IOException {
    long size = write("shared/in", lines(6_000_000)).length;
    write("shared/small", lines(1));
    String reaching = sluice.worker("--reach", "shared").address();

    long extra =
        bytesReadByCaller("shared/in", reaching) - bytesReadByCaller("shared/small", reaching);
    assertThat(extra).isLessThan(size / 20);
    assertThat(folder.resolve("out/in")).content().hasLineCount(6).contains("line 5999999\n");
  }

  @Test
  void workerThatCannotReachTheFileIsSentItsBytes() throws IOException {
    byte[] input = write("shared/in", lines(50_000));
    write("other/in", input);
    String both = sluice.worker("--reach", "shared").address() + "," + sluice.worker().address();
    for (String source : List.of("shared/in", "other/in")) {
      run("pipe " + source + " split:lines,size=4KiB gzip join out.gz --workers " + both)
          .expectExit(0);
      assertThat(gunzip("out.gz")).isEqualTo(input);
    }
  }

  @Test
  void fileThatChangesUnderTheWorkersFailsEvenALenientJob() throws IOException {
    write("shared/in", lines(3000));
    Run worker = sluice.worker("--reach", "shared", "--step", "meddle=echo more >> shared/in; cat");
    Run job =
        run(
            "pipe shared/in split:bytes,size=1KiB meddle join out --policy lenient --workers "
                + worker.address());
    assertThat(job.expectExit(1).messages()).contains("changed while it was being read");
    assertNoOutput();
  }

  @Test
  void listenersTakeRenewedCertificatesWithoutARestart() throws IOException {
    write("in", lines(1));
    String quic = Ports.freeUdp();
    String https = Ports.freeTcp();
    write(
        "g.yaml",
        "services: {pipestream: {listen: '%s', worker: true}, console: {listen: '%s', token: t, tls: true}}"
            .formatted(quic, https)
            .getBytes(UTF_8));
    start("run g.yaml").awaitMessage("ready");
    run("keys --home other").expectExit(0);
    String job = "pipe in gzip out --home other --workers " + quic;
    String probe = "curl -fs --noproxy '*' --cacert other/keys/ca.pem https://" + https + "/health";
    run(job).expectExit(1);
    sluice.shell(probe).expectExit(60);

    sluice.shell("cp other/keys/{ca.pem,node.pem,node.key} home/keys/").expectExit(0);
    run(job).expectExit(0);
    sluice.shell(probe).expectExit(0);
  }

  /** A shell's count includes the children that it has waited for. */
  private long bytesReadByCaller(String source, String worker) {
    String script =
        "$SLUICE pipe %s split:lines grep:999999 join out/ --workers %s && grep rchar /proc/$$/io; true";
    return Long.parseLong(
        sluice
            .shell(script.formatted(source, worker))
            .expectExit(0)
            .output()
            .replaceAll("\\D", ""));
  }
}

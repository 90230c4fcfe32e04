package dev.sluice.itests.pipestream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A real sshd and a real Slurm on a far host, which is a network namespace. It needs root. */
@Tag("interop")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SshAndSlurmTest {
  private static final int RECORDS = 3000;

  /** It says where it runs, and stops at one record for as long as a file is there. */
  private static final String MODEL =
      """
      import json, os, sys, time
      open(sys.argv[1] + "/pid-%d" % os.getpid(), "w").close()
      for line in sys.stdin:
          record = json.loads(line)
          if record["id"] == 1500 and os.path.exists(sys.argv[1] + "/hold"):
              os.rename(sys.argv[1] + "/hold", sys.argv[1] + "/held")
              time.sleep(600)
          print(json.dumps({"id": record["id"], "square": record["id"] ** 2}))
      """;

  private final String near = "sluice-near-" + ProcessHandle.current().pid();
  private final String far = "sluice-far-" + ProcessHandle.current().pid();
  private Path folder;
  private Sluice sluice;
  private Set<String> servers;

  @BeforeAll
  void startTheHosts(@TempDir Path scratch) throws IOException {
    folder = scratch;
    sluice =
        new Sluice(folder)
            .env("NEAR", near)
            .env("FAR", far)
            .env("SLURM_CONF", folder.resolve("slurm.conf").toString());
    sluice
        .env("SLUICE_SSH", "ssh -F " + folder.resolve("ssh_config"))
        .env("XDG_CACHE_HOME", folder.resolve("cache").toString());
    sluice
        .env("TMPDIR", Files.createDirectory(folder.resolve("tmp")).toString())
        .env("JAVA_HOME", System.getProperty("java.home"));
    Files.writeString(folder.resolve("model.py"), MODEL);
    Files.write(
        folder.resolve("in.jsonl"),
        IntStream.range(0, RECORDS).mapToObj(id -> "{\"id\": " + id + "}").toList());
    sh(
        "bash "
            + Sluice.ROOT.resolve("itests/faults/hosts")
            + " start slurm; /usr/bin/python3 model.py . <in.jsonl >expected");
    servers = processes();
  }

  @AfterAll
  void stopTheHosts() {
    sh("bash " + Sluice.ROOT.resolve("itests/faults/hosts") + " stop");
    sluice.close();
  }

  @ParameterizedTest
  @CsvSource({"ssh:node2,open", "ssh:node2,dropped", "slurm:1,open", "slurm:1,dropped"})
  void theBytesAreThoseOfALocalRunThoughTheWorkerIsKilledInMidJob(String worker, String udp)
      throws IOException {
    Run job = startAndHold(worker, udp);
    String sockets = sh("ip netns exec $FAR ss -Huan");
    assertThat(sockets.lines().anyMatch(socket -> !socket.contains("127.0.0.1")))
        .as(sockets)
        .isEqualTo(udp.equals("open"));
    sh(
        "for pid in $(ip netns pids $FAR); do if grep -qa 'cli.Main' /proc/$pid/cmdline; then kill -KILL $pid; fi; done");

    assertThat(job.expectExit(0).messages()).contains("lost worker");
    assertThat(folder.resolve("out.jsonl")).hasSameBinaryContentAs(folder.resolve("expected"));
    assertNothingIsLeft();
  }

  @ParameterizedTest
  @CsvSource({"ssh:node2,dropped", "'slurm:3',open"})
  void nothingRunsOnceTheCallerIsKilledNotEvenInTheQueue(String workers, String udp)
      throws IOException {
    startAndHold(workers, udp).signal("KILL");
    assertNothingIsLeft();
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> sh("ip netns exec $NEAR squeue --noheader").isBlank());
  }

  private Run startAndHold(String workers, String udp) throws IOException {
    sh(
        "rm -f held out.jsonl; touch hold; bash "
            + Sluice.ROOT.resolve("itests/faults/hosts")
            + " udp "
            + udp);
    Run job =
        sluice.shell(
            "exec ip netns exec $NEAR $SLUICE pipe in.jsonl split:lines,lines=100 \"each:/usr/bin/python3 model.py $PWD\" join out.jsonl --send model.py --workers "
                + workers);
    job.awaitThat(() -> Files.exists(folder.resolve("held")));
    return job;
  }

  private void assertNothingIsLeft() {
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(servers).containsAll(processes()));
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(folder.resolve("tmp")).isEmptyDirectory());
  }

  private Set<String> processes() {
    return Set.copyOf(
        sh("for pid in $(ip netns pids $NEAR; ip netns pids $FAR); do echo $pid $(cat /proc/$pid/comm); done")
            .lines()
            .toList());
  }

  private String sh(String script) {
    return sluice.shell("set -e; " + script).finish().expectExit(0).output();
  }
}

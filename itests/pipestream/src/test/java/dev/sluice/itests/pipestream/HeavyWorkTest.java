package dev.sluice.itests.pipestream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that takes minutes or gigabytes. Each JVM has a heap of 256 MiB. */
@Tag("interop")
@Timeout(value = 10, unit = TimeUnit.MINUTES)
class HeavyWorkTest extends InScratchFolder {
  private static final long MIB = 1 << 20;

  /** The most memory that a process has had, in MiB. */
  private static long peak(long pid) throws IOException {
    Matcher peak =
        Pattern.compile("VmHWM:\\s+(\\d+)")
            .matcher(Files.readString(Path.of("/proc/" + pid + "/status")));
    return peak.find() ? Long.parseLong(peak.group(1)) >> 10 : 0;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 15})
  void memoryIsFlatFrom200MibTo2GibAlsoWithASlowSink(int pauseMillisPerMib) throws Exception {
    // The heap is touched at the start, so that any growth is memory outside it.
    sluice.env("SLUICE_JAVA_OPTS", "-Xms256m -Xmx256m -XX:+AlwaysPreTouch");
    byte[] block = Arrays.copyOf(lines(120_000), (int) MIB);
    try (OutputStream out = Files.newOutputStream(folder.resolve("in"))) {
      for (int i = 0; i < 2048; i++) {
        out.write(ByteBuffer.wrap(block).putInt(i).array());
      }
    }
    Run one = sluice.worker();
    Run two = sluice.worker();
    sluice.shell("mkfifo out").finish().expectExit(0);
    Run job =
        start(
            "pipe in split:lines gzip,level=1 gunzip join out --workers "
                + one.address()
                + ","
                + two.address());

    var early = new HashMap<Run, Long>();
    try (InputStream out = Files.newInputStream(folder.resolve("out"))) {
      var got = new byte[block.length];
      for (int i = 0; i < 2048; i++) {
        out.readNBytes(got, 0, got.length);
        assertThat(Arrays.equals(got, ByteBuffer.wrap(block).putInt(i).array()))
            .as("MiB %d", i)
            .isTrue();
        Thread.sleep(pauseMillisPerMib);
        for (Run run : i == 200 || i == 2040 ? List.of(job, one, two) : List.<Run>of()) {
          long peak = peak(run.process().pid());
          System.out.printf(
              "pause %d ms, after %d MiB: process %d has peaked at %d MiB%n",
              pauseMillisPerMib, i, run.process().pid(), peak);
          assertThat(peak).isLessThan(early.computeIfAbsent(run, first -> peak) + 64);
        }
      }
      assertThat(out.read()).isEqualTo(-1);
    }
    job.expectExit(0);
    Stream.of(one, two).forEach(worker -> worker.awaitMessage("parts of in"));
  }

  @Test
  void workerThatIsStoppedCostsNothingButStoppingAllFails() throws IOException {
    Run one = sluice.worker("--step", "slow=touch one; sleep 0.1; cat");
    Run two = sluice.worker("--step", "slow=touch two; sleep 0.1; cat");
    byte[] text = write("in", lines(20_000));
    String pipe =
        "pipe in split:lines,size=4KiB slow join %s --workers "
            + one.address()
            + ","
            + two.address();

    Run job = start(pipe.formatted("copy"));
    job.awaitThat(() -> Files.exists(folder.resolve("two")));
    two.signal("STOP");
    assertThat(job.expectExit(0).messages()).contains("lost worker " + two.address());
    assertThat(folder.resolve("copy")).hasBinaryContent(text);

    Files.delete(folder.resolve("one"));
    Run doomed = start(pipe.formatted("out"));
    doomed.awaitThat(() -> Files.exists(folder.resolve("one")));
    one.signal("STOP");
    assertThat(doomed.expectExit(1).messages())
        .contains("no worker is available", one.address(), two.address());
    assertNoOutput();
  }
}

package dev.sluice.itests.benchmarks;

import dev.sluice.api.stream.Async;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import dev.sluice.transport.zeromq.ZeroMq;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;

/** What is reported without a ratio to a peer. Each runs with the launcher's defaults. */
final class Figures {
  static final List<String> NAMES =
      List.of("latency", "run-latency", "tokens", "packets", "idle", "fleet", "tenfold");

  private Figures() {}

  static String measure(String name) throws IOException {
    try (var sluice = new Sluice(Benchmarks.SCRATCH).env("SLUICE_JAVA_OPTS", "")) {
      // The first command after a build records its classes, which is not what is measured.
      sluice.start("--version").finish().expectExit(0);
      return switch (name) {
        case "latency" ->
            "proxy "
                + Latency.throughTheProxy(Map.of())
                + "; in chunks "
                + Latency.throughTheProxy(Map.of("format", "chunks"))
                + "; to PIMP "
                + Latency.acrossTheBridge();
        case "tokens" ->
            String.format(
                Locale.ROOT, "%,.0f verified tokens a second", new Tokens(new ZeroMq()).verified());
        case "packets" -> String.format(Locale.ROOT, "%,.0f packets a second", Packets.sluice());
        case "run-latency" -> RunLatency.measure();
        case "fleet" -> LargeFleet.measure(sluice);
        case "idle" -> idle(sluice);
        default -> bulk(sluice, 1) + "; " + bulk(sluice, 10);
      };
    }
  }

  private static String idle(Sluice sluice) throws IOException {
    Files.writeString(
        Benchmarks.SCRATCH.resolve("idle.yaml"),
        """
        services:
          pipestream: {listen: "127.0.0.1:0"}
          pimp: {listen: "127.0.0.1:0", token: "%s"}
          hyprstream: {publishers: "tcp://127.0.0.1:0", subscribers: "tcp://127.0.0.1:0"}
          iota: {listen: "127.0.0.1:0"}
          openlcb: {listen: "127.0.0.1:0", node-id: "02.01.0D.00.00.01"}
        routes: {r: {from: idle-in/, steps: [gzip], to: idle-out/}}
        """
            .formatted(UUID.randomUUID()));
    long start = System.nanoTime();
    Run gateway = sluice.start("run", "idle.yaml").awaitMessage("ready");
    long ready = (System.nanoTime() - start) / 1_000_000;
    Async.await(Async.after(Duration.ofSeconds(10)));
    return "a gateway with five services is ready in %d ms, and then holds %d MiB"
        .formatted(ready, mibs(gateway, "VmRSS"));
  }

  /** The benchmarks' text, some times over, from standard input to standard output. */
  private static String bulk(Sluice sluice, int times) throws IOException {
    Corpus.make();
    Path text = Benchmarks.SCRATCH.resolve("text");
    long start = System.nanoTime();
    Run run = sluice.shell("exec \"$SLUICE\" pipe - split:lines gzip join - >/dev/null");
    for (int i = 0; i < times; i++) {
      Files.copy(text, run.stdin());
    }
    long peak = mibs(run, "VmHWM");
    run.finish().expectExit(0);
    return "%d MiB in %d s, with at most %d MiB resident"
        .formatted(
            times * (Files.size(text) >> 20), (System.nanoTime() - start) / 1_000_000_000, peak);
  }

  static long mibs(Run run, String key) throws IOException {
    String status = Files.readString(Path.of("/proc/" + run.process().pid() + "/status"));
    return Long.parseLong(status.replaceFirst("(?s).*" + key + ":\\s*(\\d+).*", "$1")) >> 10;
  }
}

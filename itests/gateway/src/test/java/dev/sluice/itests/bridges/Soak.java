package dev.sluice.itests.bridges;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Traffic on all five protocols, while plug-ins are swapped and workers killed, and then while the
 * gateway is stopped and killed. itests/faults/soak runs it.
 */
class Soak {
  private static final Duration LENGTH = Duration.ofMinutes(Long.getLong("soak.minutes", 10));
  private static final List<String> LOOPS = List.of("pipestream", "hyprstream", "iota", "openlcb");
  private static final List<String> SWAPPED =
      List.of("step-basic", "codec-cbor", "codec-json", "codec-capnp", "crypto-jdk");
  private static final int STREAMS_PER_ROUTE = 5;

  private final Random random = new Random(1);
  @TempDir Path folder;
  private Switchboard board;
  private Run gateway;
  private int streams;

  /** Heap after a collection, and direct memory, in MiB. */
  private record Footprint(long heap, long direct, long threads, long descriptors) {
    boolean isLevelWith(Footprint early) {
      return heap <= early.heap + 16
          && direct <= early.direct + 16
          && threads <= early.threads + 8
          && descriptors <= early.descriptors + 8;
    }
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void nothingIsLostAndNothingGrows() throws Exception {
    try (var opened = new Switchboard(folder)) {
      board = opened;
      board.sluice.env(
          "SLUICE_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1 -XX:NativeMemoryTracking=summary");
      List<String> addresses = List.of(Ports.freeUdp(), Ports.freeUdp());
      Run[] workers = {worker(addresses.get(0)), worker(addresses.get(1))};
      LOOPS.forEach(
          protocol ->
              board.loop(
                  protocol, List.of("split:bytes,size=8KiB", "gzip", "join"), List.of("gunzip")));
      board.route("feed-pimp", Switchboard.watched("in/pimp"), "pimp://" + board.pimp);
      board.routeOnWorkers("workers", addresses, "split:bytes,size=4KiB", "gzip", "gunzip", "join");
      gateway = board.start();

      Instant start = Instant.now();
      Footprint early = null;
      int round = 0;
      for (; Instant.now().isBefore(start.plus(LENGTH)); round++) {
        int victim = round % 2;
        round(workers[victim], SWAPPED.get(round % SWAPPED.size()));
        workers[victim] = worker(addresses.get(victim));
        if (early == null && Instant.now().isAfter(start.plus(LENGTH.dividedBy(3)))) {
          early = footprint();
        }
      }
      Footprint late = footprint();
      System.out.printf(
          "%d streams arrived whole, through %d swaps and as many kills%nafter a third: %s%nat the end:    %s%n",
          streams, round, early, late);
      assertThat(gateway.messages()).doesNotContain("failed");
      assertThat(late.isLevelWith(early)).as("%s is level with %s", late, early).isTrue();

      int before = streams;
      int restarts = 0;
      for (Instant end = Instant.now().plus(LENGTH.dividedBy(3));
          restarts < 2 || Instant.now().isBefore(end);
          restarts++) {
        restart(restarts % 2 == 0);
      }
      System.out.printf("%d more arrived whole, through %d restarts%n", streams - before, restarts);
    }
  }

  /** A stream may come twice, so this uses the routes that keep its name and thus replace it. */
  private void restart(boolean orderly) throws IOException {
    var expected = new HashMap<Path, ByteBuffer>();
    for (String route : List.of("pipestream", "hyprstream", "iota", "workers")) {
      for (int i = 0; i < STREAMS_PER_ROUTE; i++) {
        String name = "stream-" + streams;
        expected.put(
            folder.resolve("out").resolve(route).resolve(name),
            drop(route, name, route.equals("workers") ? 4 << 20 : 400_000));
      }
    }
    gateway.awaitThat(() -> expected.keySet().stream().anyMatch(Files::exists));
    if (orderly) {
      gateway.signal("TERM").expectExit(0);
    } else {
      gateway.kill();
    }
    gateway = board.start();
    for (var stream : expected.entrySet()) {
      gateway.awaitThat(() -> Files.exists(stream.getKey()));
      assertThat(stream.getValue().equals(ByteBuffer.wrap(Files.readAllBytes(stream.getKey()))))
          .as("%s is whole", stream.getKey())
          .isTrue();
      Files.delete(stream.getKey());
    }
  }

  private Run worker(String address) {
    return board.sluice.start("worker", "--listen", address).awaitMessage("ready");
  }

  /** The swap and the kill come once the first results are out, and the rest are under way. */
  private void round(Run victim, String plugin) throws IOException {
    var expected = new HashMap<String, Set<ByteBuffer>>();
    for (String route : Stream.concat(LOOPS.stream(), Stream.of("workers")).toList()) {
      for (int i = 0; i < STREAMS_PER_ROUTE; i++) {
        expected
            .computeIfAbsent(route, key -> new HashSet<>())
            .add(drop(route, "stream-" + streams, route.equals("workers") ? 4 << 20 : 100_000));
      }
    }
    String job = UUID.randomUUID().toString();
    ByteBuffer polled = drop("pimp", job, 100_000);
    Run consumer = board.sluice.start("pipe", "pimp://" + board.pimp + "/" + job, "-");
    Path jar = Sluice.ROOT.resolve("runtime/target/sluice/bundles/sluice-" + plugin + ".jar");
    Files.copy(
        jar,
        board.sluice.home().resolve("deploy").resolve(jar.getFileName()),
        StandardCopyOption.REPLACE_EXISTING);
    gateway.awaitThat(() -> !board.arrived("out/workers").isEmpty());
    victim.kill();

    for (var route : expected.entrySet()) {
      String out = "out/" + route.getKey();
      gateway.awaitThat(
          () ->
              board.arrived(out).size() >= STREAMS_PER_ROUTE
                  || gateway.messages().contains("failed"));
      for (Path file : board.arrived(out)) {
        assertThat(route.getValue().remove(ByteBuffer.wrap(Files.readAllBytes(file))))
            .as("%s was sent, and has not come before", file)
            .isTrue();
        Files.delete(file);
      }
      assertThat(route.getValue().size()).as("lost on %s: %s", out, gateway.messages()).isZero();
    }
    assertThat(polled.equals(ByteBuffer.wrap(consumer.expectExit(0).stdout()))).as(job).isTrue();
  }

  private ByteBuffer drop(String route, String name, int about) throws IOException {
    var bytes = new byte[about / 2 + random.nextInt(about)];
    random.nextBytes(bytes);
    board.drop("in/" + route, name, bytes);
    streams++;
    return ByteBuffer.wrap(bytes);
  }

  private Footprint footprint() throws IOException {
    long pid = gateway.process().pid();
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    // The wait lets idle threads end.
    String report =
        board
            .sluice
            .shell(
                "sleep 6; for ask in GC.run GC.heap_info VM.native_memory; do '%s' %d $ask; done"
                    .formatted(jcmd, pid))
            .expectExit(0)
            .output();
    Matcher kibs =
        Pattern.compile("(?s)used (\\d+)K.*Other \\(reserved=\\d+KB, committed=(\\d+)KB")
            .matcher(report);
    assertThat(kibs.find()).as(report).isTrue();
    return new Footprint(
        Long.parseLong(kibs.group(1)) >> 10,
        Long.parseLong(kibs.group(2)) >> 10,
        new File("/proc/" + pid + "/task").list().length,
        new File("/proc/" + pid + "/fd").list().length);
  }
}

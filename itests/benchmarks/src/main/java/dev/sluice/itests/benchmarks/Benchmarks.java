package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.itests.benchmarks.Benchmark.Contender;
import dev.sluice.itests.support.Sluice;
import dev.sluice.transport.jeromq.JeroMq;
import dev.sluice.transport.zeromq.ZeroMq;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Measures the contenders in turn, round after round, and compares their medians. */
public final class Benchmarks {
  static final Path SCRATCH = Sluice.ROOT.resolve("itests/benchmarks/target");

  private static final int KIB = 1 << 10;
  private static final int MIB = 1 << 20;
  private static final String MEASURE = "--measure";

  private static final List<Benchmark> PROTOCOLS =
      List.of(
          Benchmark.of(
              "entities-small",
              "entities/s",
              1.3,
              new Contender("Sluice", () -> PipeStreamEntities.rate(KIB, 0)),
              new Contender("gRPC", () -> GrpcEntities.rate(KIB))),
          Benchmark.of(
              "entities-large",
              "MiB/s",
              1.1,
              new Contender("Sluice", () -> PipeStreamEntities.rate(MIB, 8900)),
              new Contender("gRPC", () -> GrpcEntities.rate(MIB))),
          Benchmark.of(
              "entities-mtu",
              "MiB/s",
              0.85,
              new Contender("Sluice", () -> PipeStreamEntities.rate(MIB, 1350)),
              new Contender("bare Netty QUIC", () -> BareQuicEntities.rate(MIB, 1350)),
              new Contender("gRPC", () -> GrpcEntities.rate(MIB))),
          Benchmark.of(
              "split-join",
              "parts/s",
              1.3,
              new Contender("Sluice", SplitJoin::sluice),
              new Contender("Camel", SplitJoin::camel)),
          Benchmark.of(
              "proxy",
              "messages/s",
              0.7,
              new Contender("Sluice", () -> new Tokens(new ZeroMq()).proxied()),
              new Contender("libzmq", () -> new Tokens(new ZeroMq()).bare()),
              new Contender("Sluice on JeroMQ", () -> new Tokens(new JeroMq()).proxied())),
          Benchmark.of(
              "spongos",
              "MiB/s",
              1,
              new Contender("Sluice", Masking::spongos),
              new Contender("SHAKE128", Masking::shake)),
          Benchmark.of(
              "poll",
              "polls/s",
              0.5,
              new Contender("Sluice", Polls::sluice),
              new Contender("nginx", Polls::nginx)));

  private static final List<Benchmark> ALL =
      Stream.of(ShellJobs.ALL, ProgramJobs.ALL, FleetJobs.ALL, SearchJobs.ALL, PROTOCOLS)
          .flatMap(List::stream)
          .toList();

  private Benchmarks() {}

  /** Takes the names of the benchmarks to run, or none for all. */
  public static void main(String[] args) throws Exception {
    if (args.length > 0 && args[0].equals(MEASURE)) {
      System.out.println(
          Figures.NAMES.contains(args[1])
              ? Figures.measure(args[1])
              : named(args[1]).contenders().get(Integer.parseInt(args[2])).rate().call());
      // A measurement leaves its threads running, which is why each has a JVM of its own.
      System.exit(0);
    }
    var results = new StringJoiner(",\n  ", "[\n  ", "\n]\n");
    for (String name : args.length == 0 ? names() : List.of(args)) {
      if (args.length == 0
          && !Cranfield.isGiven()
          && SearchJobs.ALL.stream().anyMatch(one -> one.name().equals(name))) {
        System.out.printf("%-15s not run, since CRANFIELD is not set%n", name);
        continue;
      }
      if (Figures.NAMES.contains(name)) {
        System.out.printf("%-15s %s%n", name, measureApart(name, 0));
        continue;
      }
      Benchmark benchmark = named(name);
      results.add(
          String.format(
              Locale.ROOT,
              "{\"name\": \"%s\", \"ratio\": %.3f, \"target\": %.3f}",
              benchmark.name(),
              compare(benchmark),
              benchmark.target()));
    }
    Files.writeString(SCRATCH.resolve("results.json"), results.toString());
  }

  /** Runs a script in the scratch folder, and gives its output. */
  static String shell(String script) {
    try (var processes = new Sluice(SCRATCH)) {
      return processes.shell("set -e; " + script).finish().expectExit(0).output();
    }
  }

  /** The keys that all contenders use. */
  static TlsIdentity identity() throws IOException {
    return new dev.sluice.crypto.bouncycastle.PrivateAuthority().identity(SCRATCH.resolve("keys"));
  }

  private static double compare(Benchmark benchmark) throws IOException, InterruptedException {
    int rounds = Integer.getInteger("rounds", 3);
    var rates = new double[benchmark.contenders().size()][rounds];
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < rates.length; i++) {
        rates[i][round] = Double.parseDouble(measureApart(benchmark.name(), i));
      }
    }
    var line = new StringJoiner("; ");
    for (int i = 0; i < rates.length; i++) {
      Arrays.sort(rates[i]);
      line.add(
          String.format(
              Locale.ROOT,
              "%s %,.0f (%,.0f to %,.0f)",
              benchmark.contenders().get(i).name(),
              rates[i][rounds / 2],
              rates[i][0],
              rates[i][rounds - 1]));
    }
    double ratio = rates[0][rounds / 2] / rates[1][rounds / 2];
    System.out.printf(
        Locale.ROOT,
        "%-15s %5.2f, target %4.2f, %s. In %s: %s%n",
        benchmark.name(),
        ratio,
        benchmark.target(),
        ratio >= benchmark.target() ? "met" : "MISSED",
        benchmark.unit(),
        line);
    return ratio;
  }

  private static String measureApart(String name, int contender)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xms1g",
                "-Xmx1g",
                // As the launcher does, and for gRPC's own copy of Netty too.
                "-Dio.netty.leakDetection.level=disabled",
                "-Dio.grpc.netty.shaded.io.netty.leakDetection.level=disabled",
                "-Dsluice.root=" + Sluice.ROOT,
                "-Dmibs=" + Corpus.MIBS,
                "-cp",
                System.getProperty("java.class.path"),
                Benchmarks.class.getName(),
                MEASURE,
                name,
                Integer.toString(contender))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException("contender " + contender + " failed in " + name);
    }
    return output.strip();
  }

  private static List<String> names() {
    return Stream.concat(ALL.stream().map(Benchmark::name), Figures.NAMES.stream()).toList();
  }

  private static Benchmark named(String name) {
    return ALL.stream()
        .filter(benchmark -> benchmark.name().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no benchmark " + name + ConfigurationException.suggest(name, names())));
  }
}

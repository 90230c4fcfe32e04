package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.Async;
import dev.sluice.codec.capnp.CapnpCodec;
import dev.sluice.crypto.bouncycastle.BouncyCastleCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import dev.sluice.protocol.hyprstream.Hyprstream;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.StreamKeys;
import dev.sluice.protocol.hyprstream.StreamProxy;
import dev.sluice.protocol.hyprstream.Subscriber;
import dev.sluice.transport.zeromq.ZeroMq;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Tokens that carry the time at which they were due, at 200 a second. The first third is warm-up.
 */
final class Latency {
  private static final int TOKENS = 3000;
  private static final long GAP_NANOS = 5_000_000;

  private final List<Long> nanos = new ArrayList<>();

  private Latency() {}

  /** From publisher to subscriber, in one JVM. */
  static String throughTheProxy(Map<String, String> options) throws IOException {
    var latency = new Latency();
    try (var hyprstream =
            new Hyprstream(
                new ZeroMq(),
                new CapnpCodec(),
                Crypto.of(new JdkCrypto(), new BouncyCastleCrypto()),
                Benchmarks.SCRATCH.resolve("keys"));
        StreamProxy proxy =
            hyprstream.serve(
                Map.of("publishers", "tcp://127.0.0.1:0", "subscribers", "tcp://127.0.0.1:0"))) {
      StreamKeys keys = hyprstream.newKey().agree(hyprstream.newKey().publicKey());
      Subscriber subscriber = hyprstream.subscribe(proxy.subscribers(), keys, Map.of());
      var received = Async.blocking(() -> subscriber.forEachToken(latency::arrive));
      Publisher publisher = hyprstream.publish(proxy.publishers(), keys, options);
      send(publisher::token);
      publisher.complete();
      Async.await(received);
    }
    return latency.summary();
  }

  /** From one command's input, over hyprstream, a gateway's route and PIMP, to another's output. */
  static String acrossTheBridge() throws IOException {
    var latency = new Latency();
    String publishers = Ports.freeTcp();
    String pimp = Ports.freeTcp();
    UUID job = UUID.randomUUID();
    Files.writeString(
        Benchmarks.SCRATCH.resolve("bridge.yaml"),
        """
        services:
          hyprstream: {publishers: "tcp://%s", subscribers: "tcp://127.0.0.1:0"}
          pimp: {listen: "%s", token: "%s"}
        routes: {chat: {from: "hyprstream:chat", to: "pimp:chat?type=text/plain;charset=utf-8"}}
        """
            .formatted(publishers, pimp, UUID.randomUUID()));
    try (var sluice = new Sluice(Benchmarks.SCRATCH).env("SLUICE_JAVA_OPTS", "")) {
      sluice.start("run", "bridge.yaml").awaitMessage("ready");
      var reading =
          new ProcessBuilder(
              Sluice.ROOT.resolve("sluice").toString(),
              "--home",
              sluice.home().toString(),
              "pipe",
              "-q",
              "pimp://" + pimp + "/" + job + "?consumer.waitMs=5000",
              "-");
      BufferedReader lines =
          reading.redirectError(ProcessBuilder.Redirect.INHERIT).start().inputReader(UTF_8);
      var received =
          Async.blocking(Executors.callable(() -> lines.lines().forEach(latency::arrive)));
      Run writer =
          sluice.start("pipe", "-", "label,name=" + job, "hyprstream://" + publishers + "/chat");
      try (var in = new PrintStream(writer.stdin(), true, UTF_8)) {
        send(in::println);
      }
      writer.expectExit(0);
      Async.await(received);
    }
    return latency.summary();
  }

  private static void send(Consumer<String> out) {
    long start = System.nanoTime();
    for (long due = start; due < start + TOKENS * GAP_NANOS; due += GAP_NANOS) {
      while (System.nanoTime() < due) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      out.accept(Long.toString(due));
    }
  }

  private void arrive(String token) {
    nanos.add(System.nanoTime() - Long.parseLong(token));
  }

  private String summary() {
    if (nanos.size() != TOKENS) {
      throw new IllegalStateException(nanos.size() + " of " + TOKENS + " tokens came");
    }
    List<Long> sorted = nanos.stream().skip(TOKENS / 3).sorted().toList();
    return String.format(
        Locale.ROOT,
        "p50 %.1f ms, p99 %.1f ms",
        sorted.get(sorted.size() / 2) / 1e6,
        sorted.get(sorted.size() * 99 / 100) / 1e6);
  }
}

package dev.sluice.itests.benchmarks;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import dev.sluice.protocol.pipestream.internal.server.Inlets;
import dev.sluice.protocol.pipestream.internal.server.Offer;
import dev.sluice.protocol.pipestream.internal.server.Reaches;
import dev.sluice.protocol.pipestream.internal.server.Server;
import dev.sluice.protocol.pipestream.internal.server.Worker;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Node;
import dev.sluice.protocol.pipestream.internal.transfer.OwnerPass;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import dev.sluice.transport.quic.QuicTransport;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;

/** What a caller spends as its fleet grows. All the workers are in this process, and speak QUIC. */
final class LargeFleet {
  private static final int PARTS = 24_000;
  private static final int PART_BYTES = 4096;

  private LargeFleet() {}

  static String measure(Sluice sluice) throws IOException {
    Benchmarks.shell("seq -f %0" + (PART_BYTES - 1) + ".0f " + PARTS + " >numbers");
    var figures = new StringJoiner("; ");
    var cbor = new CborCodec();
    var providers =
        new Providers(
            () -> cbor,
            Optional::empty,
            Crypto.of(new JdkCrypto()),
            Spooler.withDefaults(),
            new Counters(),
            Async::run);
    TlsIdentity keys = new PrivateAuthority().identity(new Home(sluice.home()).keys());
    var node = new Node(new QuicTransport(), providers, () -> keys);
    try (var engine =
        new LocalEngine(Plugins.empty(Duration.ZERO), providers.spooler(), providers.counters())) {
      var slow = new Slow();
      engine.plugins().steps().add(slow, slow.name(), 0);
      var workers = new ArrayList<Service>();
      for (int count : List.of(10, 100, 1000)) {
        while (workers.size() < count) {
          Path here = Path.of("");
          var worker =
              new Worker(
                  engine,
                  Map.of(),
                  List.of(),
                  here,
                  OwnerPass.NONE,
                  Reaches.of(engine, List.of(), here));
          workers.add(
              new Server(
                  node,
                  Settings.of(Map.of()),
                  HostPort.parse("0"),
                  new Offer(
                      new Inlets(), Optional.of(worker), Optional.empty(), Optional.empty())));
        }
        Files.write(
            Benchmarks.SCRATCH.resolve("fleet"), workers.stream().map(Service::address).toList());
        // Each fleet can do as many parts a second, so each job takes about as long.
        slow.time = Duration.ofMillis(2L * count * Runtime.getRuntime().availableProcessors());
        figures.add(count + " workers: " + job(sluice));
      }
    }
    return figures.toString();
  }

  private static String job(Sluice sluice) throws IOException {
    Run run =
        sluice.shell(
            "exec \"$SLUICE\" pipe numbers split:lines,lines=1 slow join copied --workers @fleet");
    long descriptors = 0;
    long mibs = 0;
    Duration spent = Duration.ZERO;
    while (run.process().isAlive()) {
      String[] open = new File("/proc/" + run.process().pid() + "/fd").list();
      descriptors = Math.max(descriptors, open == null ? 0 : open.length);
      spent = run.process().info().totalCpuDuration().orElse(spent);
      try {
        mibs = Figures.mibs(run, "VmHWM");
      } catch (IOException | NumberFormatException ended) {
        break;
      }
      Async.await(Async.after(Duration.ofMillis(200)));
    }
    run.expectExit(0);
    Benchmarks.shell("cmp numbers copied");
    return "%d MiB resident, %d descriptors, %d µs of processor time a part"
        .formatted(mibs, descriptors, spent.toNanos() / 1000 / PARTS);
  }

  /** Gives its input back after some time, and takes no thread for that. */
  private static final class Slow implements Step {
    private volatile Duration time = Duration.ZERO;

    @Override
    public String name() {
      return "slow";
    }

    @Override
    public boolean isRemoteSafe() {
      return true;
    }

    @Override
    public Transform configure(Options options) {
      return input ->
          new ForwardingStream(input) {
            private final CompletableFuture<Void> due = Async.after(time);

            @Override
            public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
              return due.thenCompose(unused -> inner.read(credit));
            }
          };
    }
  }
}

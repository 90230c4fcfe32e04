package dev.sluice.protocol.pipestream.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Operation;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.transport.HostPort;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.protocol.pipestream.internal.client.Fleet;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.client.WorkerPool;
import dev.sluice.protocol.pipestream.internal.server.Claims;
import dev.sluice.protocol.pipestream.internal.server.Inlets;
import dev.sluice.protocol.pipestream.internal.server.Offer;
import dev.sluice.protocol.pipestream.internal.server.Reaches;
import dev.sluice.protocol.pipestream.internal.server.Server;
import dev.sluice.protocol.pipestream.internal.server.Worker;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Node;
import dev.sluice.protocol.pipestream.internal.transfer.OwnerPass;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import dev.sluice.step.basic.internal.JoinStep;
import dev.sluice.step.basic.internal.SplitBytesStep;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;

/** A caller and its workers, each with a real engine, on a simulated network. */
final class Cluster implements AutoCloseable {
  static final Settings SETTINGS = Settings.of(Map.of("keepalive", "500ms", "drain", "1s"));

  final Network network;
  final Providers providers = Pair.providers(Optional::empty, Async::run);
  final LocalEngine engine =
      new LocalEngine(Plugins.empty(Duration.ZERO), providers.spooler(), providers.counters());
  final Inlets inlets = new Inlets();
  final List<String> committed = new CopyOnWriteArrayList<>();
  final List<Server> servers = new ArrayList<>();
  private final Map<String, Peer> peers = new ConcurrentHashMap<>();
  Optional<Claims> claims = Optional.empty();

  private record Toy(String name, Transform transform) implements Step {
    @Override
    public boolean isRemoteSafe() {
      return true;
    }

    @Override
    public Operation configure(Options options) {
      return transform;
    }
  }

  Cluster(long seed) {
    network = new Network(seed).start();
    for (Step step : List.of(new SplitBytesStep(), new JoinStep())) {
      engine.plugins().steps().add(step, step.name(), 0);
    }
    step("upper", (metadata, text) -> text.toUpperCase(Locale.ROOT));
    Workers workers =
        job ->
            new WorkerPool(
                job,
                new Fleet(
                    job.workers().stream()
                        .map(a -> peers.computeIfAbsent(a, k -> peer(a, "me")))
                        .toList(),
                    List.of()),
                peer -> Optional.empty(),
                providers);
    engine.plugins().workers().add(workers, Plugins.WORKERS, 0);
  }

  /** A step on whole texts, which may block and throw. */
  void step(String name, BiFunction<Metadata, String, String> change) {
    Transform transform =
        input ->
            ByteStreams.produce(
                input.metadata().withoutLength(),
                out -> {
                  String text = new String(ByteStreams.asInputStream(input).readAllBytes(), UTF_8);
                  out.write(change.apply(input.metadata(), text).getBytes(UTF_8));
                },
                input::cancel);
    engine.plugins().steps().add(new Toy(name, transform), name, 0);
  }

  Node node(String identity) {
    return new Node(
        network,
        providers,
        () -> new TlsIdentity(Path.of("ca"), Path.of(identity), Path.of("key")));
  }

  Peer peer(String address, String identity) {
    return new Peer(node(identity), SETTINGS, address, () -> HostPort.parse(address));
  }

  String worker(int port, String... behind) throws IOException {
    var worker =
        new Worker(
            engine,
            Map.of(),
            List.of(behind),
            Path.of(""),
            OwnerPass.NONE,
            Reaches.of(engine, List.of(), Path.of("")));
    servers.add(
        new Server(
            node("worker"),
            SETTINGS,
            new HostPort("127.0.0.1", port),
            new Offer(inlets, Optional.of(worker), claims, Optional.empty())));
    return "127.0.0.1:" + port;
  }

  static PipelineSpec steps(String steps, String... workers) {
    return PipelineSpec.of(List.of(steps.split(" ", -1))).withWorkers(List.of(workers));
  }

  static ByteStream text(String text) {
    return ByteStreams.of(Metadata.named("in"), text.getBytes(UTF_8));
  }

  Transfer start(PipelineSpec spec, ByteStream input) {
    try (Pipeline pipeline = engine.pipeline(spec)) {
      return pipeline.run(input, this::commit);
    }
  }

  String run(PipelineSpec spec, String input) {
    committed.clear();
    Async.await(start(spec, text(input)).done());
    return String.join("|", committed);
  }

  CompletableFuture<Void> commit(ByteStream stream) {
    return ByteStreams.readAll(stream, 64 << 20)
        .thenAccept(bytes -> committed.add(new String(bytes, UTF_8)));
  }

  void awaitQuiet() {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(1))
        .until(
            () ->
                engine.transfers().isEmpty()
                    && providers.spooler().bytesInMemory() + providers.spooler().bytesOnDisk()
                        == 0);
  }

  @Override
  public void close() {
    try (network;
        engine) {
      awaitQuiet();
    }
  }
}

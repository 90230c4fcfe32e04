package dev.sluice.engine.internal.gateway;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.gateway.Declaration;
import dev.sluice.api.gateway.Declaration.Kind;
import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.gateway.Status.State;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Operation;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.history.Archive;
import dev.sluice.engine.internal.plugin.Plugins;
import java.io.IOException;
import java.net.BindException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceLock;

@Execution(ExecutionMode.CONCURRENT)
@ResourceLock("engine")
class SupervisorTest {
  private final Plugins plugins = Plugins.empty(Duration.ofMinutes(1), Duration.ofMinutes(1));
  private LocalEngine engine;
  @TempDir private Path home;
  private Supervisor gateway;
  private final Map<String, Sink> inlets = new ConcurrentHashMap<>();
  private final List<String> events = new CopyOnWriteArrayList<>();
  private final Ports ports = new Ports();
  private volatile CompletableFuture<Void> latestSource;
  private final CompletableFuture<Void> slow = new CompletableFuture<>();
  private volatile boolean down;
  private volatile boolean patient;

  /** Passes a stream on under its own name. */
  private record Rename(String name, String to) implements Step {
    @Override
    public Operation configure(Options options) {
      return (Transform)
          input ->
              ByteStreams.produce(
                  Metadata.named(to),
                  out -> ByteStreams.asInputStream(input).transferTo(out),
                  input::cancel);
    }
  }

  /** The scheme {@code mem}, whose sink {@code full} fails. */
  private final class Memory implements Connector {
    @Override
    public String name() {
      return "mem";
    }

    @Override
    public Source source(Endpoint endpoint, Options options, Source.Mode mode) {
      events.add("open " + endpoint.path());
      var ended = new CompletableFuture<Void>();
      latestSource = ended;
      return new Source() {
        @Override
        public boolean yieldsMany() {
          return true;
        }

        @Override
        public boolean waitsOutOutage(String name) {
          return patient;
        }

        @Override
        public boolean canRetry(String name) {
          return true;
        }

        @Override
        public boolean retry(String name) {
          return events.add("retry " + name);
        }

        @Override
        public CompletableFuture<Void> start(Sink downstream) {
          inlets.put(endpoint.path(), downstream);
          return ended;
        }

        @Override
        public void close() {
          inlets.remove(endpoint.path());
          ended.complete(null);
        }
      };
    }

    @Override
    public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) {
      return stream ->
          endpoint.path().equals("slow")
              ? slow
              : down
                  ? failedFuture(new OutageException("it is down", null))
                  : endpoint.path().equals("full")
                      ? failedFuture(new IOException("the disk is full"))
                      : ByteStreams.readAll(stream, 100)
                          .thenRun(
                              () ->
                                  events.add(endpoint.path() + " got " + stream.metadata().name()));
    }
  }

  /** Port 0 is 4711, and port 1 is in use. */
  private final class Ports implements ServiceProvider {
    private static final Option<HostPort> LISTEN = Option.of("listen", "where", HostPort::parse);

    @Override
    public String name() {
      return "port";
    }

    @Override
    public List<Option<?>> options() {
      return List.of(LISTEN);
    }

    @Override
    public Service start(Options options) throws IOException {
      int port = options.get(LISTEN).port();
      if (port == 1) {
        throw new BindException("Address already in use");
      }
      events.add("bind " + port);
      return new Service() {
        @Override
        public String address() {
          return "127.0.0.1:" + (port == 0 ? 4711 : port);
        }

        @Override
        public void close() {
          events.add("unbind");
        }
      };
    }
  }

  @BeforeEach
  void install() {
    gateway = newGateway();
    plugins.connectors().add(new Memory(), "mem", 0);
    plugins.services().add(ports, "port", 0);
  }

  @AfterEach
  void stop() {
    gateway.drain();
    engine.close();
  }

  private Supervisor newGateway() {
    engine = new LocalEngine(plugins, Spooler.withDefaults(), new Counters());
    var bounds = new Archive.Bounds(Duration.ofDays(1), 1 << 20);
    return new Supervisor(engine, new Archive(home, bounds, InstantSource.system()), List::of);
  }

  private List<History.Entry> history() throws IOException {
    Set<History.Outcome> all = Set.of(History.Outcome.values());
    return gateway
        .history(new History.Query("", all, Instant.MIN, Instant.MAX, Long.MAX_VALUE, 9))
        .entries();
  }

  private static Declaration route(String steps, String to) {
    return new Declaration(
        Kind.ROUTE, "r", Map.of("from", "mem:in", "steps", steps, "to", to), Path.of(""));
  }

  private static Declaration service(String listen) {
    return new Declaration(Kind.SERVICE, "port", Map.of("listen", listen), Path.of(""));
  }

  private Step addStep(String version, int ranking) {
    var step = new Rename("step", version);
    plugins.steps().add(step, "step", ranking);
    return step;
  }

  private static ByteStream stream() {
    return ByteStreams.of(Metadata.named("plain"), new byte[3]);
  }

  private CompletableFuture<Void> send() {
    return inlets.get("in").write(stream());
  }

  @Test
  void sourceStaysOpenThroughChangesOfKeysAndPlugins() {
    Step first = addStep("v1", 0);
    assertThat(gateway.apply(List.of(route("", "mem:a")))).isEmpty();
    send().join();
    gateway.apply(List.of(route("step", "mem:b")));
    send().join();
    addStep("worse", -1);
    send().join();
    Step better = addStep("v2", 1);
    send().join();
    plugins.steps().remove(first);
    plugins.steps().remove(better);
    send().join();
    assertThat(events)
        .containsExactly(
            "open in", "a got plain", "b got v1", "b got v1", "b got v2", "b got worse");
  }

  @Test
  void streamsInTheGapOfASwapWaitAndCanBeCancelled() {
    Step first = addStep("v1", 0);
    gateway.apply(List.of(route("step", "mem:a")));
    plugins.steps().remove(first);
    CompletableFuture<Void> unwanted = send();
    CompletableFuture<Void> wanted = send();
    await()
        .until(
            () -> gateway.status().routes().get(0).reason().contains("\"step\" is not installed"));

    assertThat(gateway.cancel(1)).isTrue();
    assertThatThrownBy(() -> Async.await(unwanted)).isInstanceOf(CancelledException.class);
    addStep("v2", 0);
    wanted.join();
    assertThat(events).containsExactly("open in", "a got v2");
  }

  @Test
  void jobThatNamesAStepInMidSwapWaitsButOneWithATypoDoesNot() {
    plugins.steps().remove(addStep("v1", 0));
    assertThatThrownBy(() -> engine.pipeline(PipelineSpec.of(List.of("stpe"))))
        .isInstanceOf(MissingPluginException.class);
    Transfer job;
    try (Pipeline pipeline = engine.pipeline(PipelineSpec.of(List.of("step")))) {
      job =
          pipeline.run(
              stream(),
              output ->
                  ByteStreams.readAll(output, 9)
                      .thenRun(() -> events.add(output.metadata().name())));
    }
    Step second = addStep("v2", 0);
    job.done().join();
    plugins.steps().remove(second);
    assertThat(events).containsExactly("v2");
  }

  @Test
  void sourceThatFailsShowsWhyAndIsOpenedAgain() {
    gateway.apply(List.of(route("", "mem:a")));
    latestSource.completeExceptionally(new IOException("the peer left"));
    await().until(() -> gateway.status().routes().get(0).reason().equals("the peer left"));
    await().until(() -> gateway.status().routes().get(0).state() == State.RUNNING);
    send().join();
    assertThat(events).containsExactly("open in", "open in", "a got plain");
  }

  @Test
  void oneFailingSinkFailsTheStream() {
    gateway.apply(List.of(route("", "mem:a, mem:full")));
    assertThatThrownBy(() -> Async.await(send())).hasMessage("the disk is full");
    assertThat(gateway.status().failures())
        .extracting(Status.Failure::reason)
        .containsExactly("the disk is full");
  }

  @Test
  void attemptsDuringAnOutageAreOneWaitingStream() throws IOException {
    gateway.apply(List.of(route("", "mem:a")));
    down = true;
    patient = true;
    for (int i = 0; i < 21; i++) {
      assertThatThrownBy(() -> Async.await(send())).hasMessage("it is down");
    }
    Status waiting = gateway.status();
    assertThat(waiting.queued()).containsExactly(new Status.Queued("r", "plain", 21, "it is down"));
    assertThat(waiting.failures()).isEmpty();
    assertThat(waiting.routes().get(0).failed()).isZero();
    assertThat(history()).isEmpty();

    down = false;
    send().join();
    assertThat(gateway.status().queued()).isEmpty();
    assertThat(history()).hasSize(1);
    assertThat(history().get(0).asFields().asMap())
        .containsEntry("outcome", "done")
        .containsEntry("attempts", 22L)
        .containsEntry("outputs", List.of("mem:a"));
  }

  @Test
  void outageThatItsSourceDoesNotWaitOutIsAFailure() throws IOException {
    gateway.apply(List.of(route("", "mem:a")));
    down = true;
    assertThatThrownBy(() -> Async.await(send())).hasMessage("it is down");
    assertThat(gateway.status().failures()).hasSize(1);
    assertThat(history())
        .extracting(History.Entry::outcome)
        .containsExactly(History.Outcome.FAILED);
  }

  @Test
  void failureOfAnEarlierRunIsRetriedUntilItHasGoneThrough() throws IOException {
    gateway.apply(List.of(route("", "mem:full")));
    assertThatThrownBy(() -> Async.await(send())).hasMessage("the disk is full");
    stop();
    gateway = newGateway();
    gateway.apply(List.of(route("", "mem:a")));
    long id = history().get(0).id();
    await().until(() -> gateway.status().failures().stream().anyMatch(it -> it.id() == id));
    assertThat(gateway.retry(id)).isTrue();
    assertThat(gateway.retry(id + 1)).isFalse();
    assertThat(events).containsOnlyOnce("retry plain");

    send().join();
    assertThat(history().get(1).doneLater()).contains(history().get(0).time());
    assertThat(history().get(1).canRetry()).isFalse();
  }

  @Test
  void routeSaysThatItDrains() {
    gateway.apply(List.of(route("", "mem:slow")));
    send();
    CompletableFuture<Void> drained = Async.run(gateway::drain);
    await().until(() -> gateway.status().routes().get(0).state() == State.DRAINING);
    slow.complete(null);
    drained.join();
  }

  @Test
  void portInUsePutsEverythingBack() {
    gateway.apply(List.of(service("0"), route("", "mem:a")));
    assertThat(gateway.apply(List.of(service("1"), route("", "mem:b"))))
        .extracting(problem -> problem.key().orElseThrow())
        .containsExactly("listen");
    send().join();
    assertThat(events).containsExactly("bind 0", "open in", "unbind", "bind 4711", "a got plain");
  }

  @Test
  void serviceComesBackOnItsPortWithItsProvider() {
    gateway.apply(List.of(service("127.0.0.1:0")));
    plugins.services().remove(ports);
    assertThat(gateway.status().services().get(0).state()).isEqualTo(State.WAITING);
    plugins.services().add(ports, "port", 0);
    await()
        .untilAsserted(() -> assertThat(events).containsExactly("bind 0", "unbind", "bind 4711"));
  }

  @Test
  void entriesAppliedOneByOneDoNotHoldEachOtherUp() {
    gateway.applyEach(List.of(route("", "mem:a")));
    gateway.applyEach(List.of(route("", ""), service("2")));
    send().join();
    assertThat(events).containsExactly("open in", "bind 2", "a got plain");
    assertThat(gateway.status().warnings()).singleElement().asString().contains("to is missing");
    gateway.applyEach(List.of(route("", "mem:b")));
    assertThat(gateway.status().warnings()).isEmpty();
  }

  @Test
  void flatKeysKeepCommasAndTheOrderOfNumbers() {
    Map<String, Object> keys =
        Map.of("From", "in/", "steps.10", "join", "steps.2", "exec:a, b", "to", "a,b/, c/");
    RouteSpec spec = RouteSpec.read(new Declaration(Kind.ROUTE, "r", keys, Path.of("")));
    assertThat(spec.pipeline().steps()).containsExactly("exec:a, b", "join");
    assertThat(spec.to()).extracting(Endpoint::path).containsExactly("a,b/", "c/");
  }
}

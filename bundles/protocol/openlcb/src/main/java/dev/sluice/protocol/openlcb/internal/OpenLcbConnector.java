package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.Progress;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * The endpoints {@code openlcb://HOST:PORT/NODE} for streams and {@code .../NODE/SPACE} for memory.
 * Without a host or a serial port, they use this gateway's node.
 */
@Component
public final class OpenLcbConnector extends DescribedPlugin implements Connector {
  private static final Option<Long> CONTENT =
      Option.of("content", "a content UID, a word, or any", Keys::content).orElse("default");
  private static final Option<Boolean> LISTEN = Option.flag("listen", "be the hub at HOST:PORT");
  private static final Option<Integer> ADDRESS =
      Option.integer(
              "address",
              "where in the space to start; default: the lowest address",
              0,
              Integer.MAX_VALUE)
          .optional();
  private static final Option<Long> COUNT =
      Option.size("count", "how many bytes to read, if not all").optional();
  private static final Option<Duration> EVERY =
      Option.period(
              "every", "how often a route reads the space again; default: once, when it starts")
          .optional();

  /** A node or a content, and perhaps a space. */
  private record Target(String name, OptionalInt space) {
    static Target of(Endpoint endpoint) {
      String[] parts = endpoint.path().replaceAll("^/|/$", "").split("/", 2);
      return new Target(
          parts[0], parts.length == 2 ? OptionalInt.of(Keys.space(parts[1])) : OptionalInt.empty());
    }

    NodeId node() {
      return parse(name, NodeId::parse);
    }
  }

  private final Services services;

  @Activate
  public OpenLcbConnector(@Reference Services services) {
    super(
        "openlcb",
        "A stream or a memory space of an OpenLCB (LCC) node",
        "sluice pipe notes.txt openlcb://127.0.0.1:12021/02.01.0D.00.00.02",
        Keys.sharedAnd(CONTENT, LISTEN, ADDRESS, COUNT, EVERY, Keys.NODE_ID.optional()));
    this.services = services;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    Target target = Target.of(endpoint);
    Optional<Plan> plan = plan(endpoint, options);
    plan.ifPresent(Plan::settings);
    for (Option<?> key : Keys.sharedAnd(LISTEN, Keys.NODE_ID)) {
      if (plan.isEmpty() && endpoint.query().containsKey(key.key())) {
        throw new ConfigurationException(
            endpoint + " uses this gateway's node; set " + key.key() + " on the openlcb service",
            key.key());
      }
    }
    if (plan.isPresent() || target.space.isPresent()) {
      target.node();
    } else {
      parse(target.name, Keys::content);
    }
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    Target target = Target.of(endpoint);
    Optional<Plan> plan = plan(endpoint, options);
    if (plan.isEmpty() && mode == Source.Mode.ONCE) {
      services.node();
    }
    if (target.space.isPresent()) {
      NodeId node = target.node();
      Attachment via = attach(plan);
      long count = options.find(COUNT).orElse(LccNode.TO_THE_END);
      int space = target.space.getAsInt();
      Optional<Duration> every = options.find(EVERY);
      Function<Sink, CompletableFuture<Void>> read =
          sink ->
              sink.write(via.node.get().read(node, space, address(options), count, Progress.NONE));
      if (mode == Source.Mode.CONTINUOUS && every.isPresent()) {
        var versions = new Versions(node, space);
        read =
            sink ->
                via.node
                    .get()
                    .fetch(node, space, address(options), count, Progress.NONE)
                    .thenCompose(content -> versions.deliver(content, sink));
      }
      return new MemorySource(read, mode, every, via.release);
    }
    if (plan.isEmpty()) {
      if (endpoint.query().containsKey(CONTENT.key())) {
        throw new ConfigurationException(
            "in a source, the NAME of openlcb:NAME is the content", CONTENT.key());
      }
      return new StreamSource(
          services.receivers, parse(target.name, Keys::content), mode, () -> {});
    }
    plan.get().id = target.node();
    var receivers = new Receivers();
    var started = new CompletableFuture<RunningNode>();
    var source =
        new StreamSource(receivers, options.get(CONTENT), mode, () -> started.join().close());
    started.complete(RunningNode.start(plan.get(), receivers));
    started
        .join()
        .duplicate()
        .thenRun(
            () ->
                source.fail(
                    new StreamException(
                        "another node has the ID %s; to receive streams give an ID of your own, or to read memory add a space, as in /FD"
                            .formatted(target.node()))));
    return source;
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    Target target = Target.of(endpoint);
    NodeId node = target.node();
    if (options.get(CONTENT) == Receivers.ANY) {
      throw new ConfigurationException(
          "a stream is sent under one content, not under any", CONTENT.key());
    }
    Attachment via = attach(plan(endpoint, options));
    return new Sink() {
      @Override
      public CompletableFuture<Void> write(ByteStream stream) {
        return Async.attempt(
                () ->
                    target.space.isEmpty()
                        ? via.node.get().send(node, new NodeId(options.get(CONTENT)), stream)
                        // Memory cannot be rolled back, so nothing is written until the source has
                        // completed.
                        : ByteStreams.readAll(stream, MemorySpace.LIMIT)
                            .thenCompose(
                                data ->
                                    via.node
                                        .get()
                                        .write(
                                            node,
                                            target.space.getAsInt(),
                                            address(options),
                                            data,
                                            Progress.NONE))
                            .thenRun(() -> {}))
            .whenComplete(ByteStreams.cancelOnFailure(stream));
      }

      @Override
      public void close() {
        via.release.run();
      }
    };
  }

  private static long address(Options options) {
    return options.find(ADDRESS).map(Long::valueOf).orElse(LccNode.FROM_THE_START);
  }

  /** The node that an endpoint works through, and how to let go of it. */
  private record Attachment(Supplier<RunningNode> node, Runnable release) {}

  private Attachment attach(Optional<Plan> plan) throws IOException {
    if (plan.isEmpty()) {
      return new Attachment(services::node, () -> {});
    }
    RunningNode running = RunningNode.start(plan.get(), new Receivers());
    return new Attachment(() -> running, running::close);
  }

  /** The endpoint's own node, unless it means the gateway's. */
  private Optional<Plan> plan(Endpoint endpoint, Options options) {
    Plan plan = Keys.plan(options, services);
    endpoint
        .authority()
        .filter(text -> !text.isEmpty())
        .map(text -> parse(text, HostPort::parse))
        .ifPresent(
            hub -> {
              if (options.get(LISTEN)) {
                plan.listen(services.sockets, hub);
              } else {
                plan.connect(services.sockets, hub);
              }
            });
    return plan.segments.isEmpty() && plan.hub == null ? Optional.empty() : Optional.of(plan);
  }

  private static <T> T parse(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(
          "\"%s\" does not fit openlcb://HOST:PORT/NODE[/SPACE]: %s"
              .formatted(text, e.getMessage()));
    }
  }
}

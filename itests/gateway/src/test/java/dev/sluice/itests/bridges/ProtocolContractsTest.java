package dev.sluice.itests.bridges;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.testkit.FakeStream;
import dev.sluice.testkit.SinkContract;
import dev.sluice.testkit.SourceContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** The sources and sinks of the five protocols keep the contracts, each against its other end. */
@Tag("interop")
class ProtocolContractsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @TempDir static Path folder;
  private static EmbeddedGateway gateway;

  private final UUID id = UUID.randomUUID();
  private final String link = "link" + id.toString().substring(0, 8);
  private final List<AutoCloseable> opened = new ArrayList<>();

  @BeforeAll
  static void start() throws IOException {
    gateway = new EmbeddedGateway(folder);
  }

  @AfterEach
  void closeEnds() throws Exception {
    for (AutoCloseable end : opened) {
      end.close();
    }
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  @Nested
  class PipeStreamSink extends ToAListener {
    PipeStreamSink() {
      super(gateway.overQuic(link), "pipestream:" + link);
    }
  }

  @Nested
  class PipeStreamSource extends FromASender {
    PipeStreamSource() {
      super(gateway.overQuic(link), "pipestream:" + link);
    }
  }

  @Nested
  class HyprstreamSink extends ToAListener {
    HyprstreamSink() {
      super("hyprstream:" + link, "hyprstream:" + link);
    }
  }

  @Nested
  class HyprstreamSource extends FromASender {
    HyprstreamSource() {
      super("hyprstream:" + link, "hyprstream:" + link);
    }
  }

  /** OpenLCB carries no name, so a stream is known by its first bytes. */
  @Nested
  class OpenLcbSink extends SinkContract {
    private final List<byte[]> arrived = new CopyOnWriteArrayList<>();
    private final Map<String, byte[]> contents = new ConcurrentHashMap<>();
    private byte[] latest = {};

    @Override
    protected byte[] content(int size) {
      latest = super.content(size);
      return latest;
    }

    @Override
    protected Sink open() throws IOException {
      listen("openlcb:" + link, (name, bytes) -> arrived.add(bytes));
      Sink sink = keep(gateway.sink(gateway.overTheHub(link)));
      return stream -> {
        contents.put(stream.metadata().name(), latest);
        return sink.write(stream);
      };
    }

    @Override
    protected Optional<byte[]> committed(String name) {
      byte[] sent = contents.get(name);
      return arrived.stream()
          .filter(bytes -> Arrays.equals(Arrays.copyOf(bytes, 4), Arrays.copyOf(sent, 4)))
          .findFirst();
    }
  }

  @Nested
  class OpenLcbSource extends FromASender {
    OpenLcbSource() {
      super(gateway.overTheHub(link), "openlcb:" + link);
    }
  }

  /** A stream that is named by a UUID becomes the job of that id. */
  @Nested
  class PimpSink extends SinkContract {
    private final Map<String, UUID> jobs = new ConcurrentHashMap<>();

    @Override
    protected Sink open() throws IOException {
      Sink sink = keep(gateway.sink("pimp:" + link));
      return stream ->
          sink.write(stream.relabel(Metadata.named(job(stream.metadata().name()).toString())));
    }

    @Override
    protected Optional<byte[]> committed(String name) throws IOException {
      return readOnce(
          "pimp:" + job(name) + "?consumer.stallTimeoutMs=1000&consumer.pollIntervalMs=50");
    }

    private UUID job(String name) {
      return jobs.computeIfAbsent(name, unused -> UUID.randomUUID());
    }
  }

  /** The writer of a job never hears of its readers. */
  @Nested
  class PimpSource extends FromASender {
    PimpSource() {
      super("pimp:" + id, "pimp:" + id + "?consumer.pollIntervalMs=50");
    }

    @Override
    protected boolean acknowledges() {
      return false;
    }

    @Override
    protected boolean isAcknowledged() {
      return false;
    }
  }

  @Nested
  class IotaSink extends SinkContract {
    private final String channel = gateway.channel(link);

    @Override
    protected Sink open() throws IOException {
      return gateway.sink(channel);
    }

    @Override
    protected Optional<byte[]> committed(String name) throws IOException {
      return readOnce(channel + "&timeout=200ms&name=" + name);
    }
  }

  /** What a channel's reader acknowledges, it notes in its bookmark. */
  @Nested
  class IotaSource extends FromASender {
    IotaSource() {
      super(
          gateway.channel(link),
          gateway.channel(link) + "&poll=50ms&bookmark=" + link + ".bookmark");
    }

    @Override
    protected boolean isAcknowledged() {
      return Files.exists(folder.resolve(link + ".bookmark"));
    }
  }

  /** A sink whose streams are committed by the route that reads them. */
  abstract class ToAListener extends SinkContract {
    private final Map<String, byte[]> arrived = new ConcurrentHashMap<>();
    private final String sink;
    private final String source;

    ToAListener(String sink, String source) {
      this.sink = sink;
      this.source = source;
    }

    @Override
    protected Sink open() throws IOException {
      listen(source, arrived::put);
      return gateway.sink(sink);
    }

    @Override
    protected Optional<byte[]> committed(String name) {
      return Optional.ofNullable(arrived.get(name));
    }
  }

  /** A source whose acknowledgement ends its sender's write. */
  abstract class FromASender extends SourceContract {
    private final String sink;
    private final String source;
    private CompletableFuture<Void> written = new CompletableFuture<>();

    FromASender(String sink, String source) {
      this.sink = sink;
      this.source = source;
    }

    @Override
    protected Source open() throws IOException {
      return gateway.source(source, Source.Mode.CONTINUOUS);
    }

    @Override
    protected void offer(byte[] bytes) throws IOException {
      written = failOn(keep(gateway.sink(sink)).write(FakeStream.completing("a", bytes)));
    }

    @Override
    protected boolean isAcknowledged() {
      return written.isDone() && !written.isCompletedExceptionally();
    }

    @Override
    protected void awaitOrigin() {
      assertThat(written.exceptionally(refused -> null)).succeedsWithin(PATIENCE);
    }
  }

  private <T extends AutoCloseable> T keep(T end) {
    opened.add(end);
    return end;
  }

  private void listen(String source, BiConsumer<String, byte[]> whole) throws IOException {
    keep(gateway.source(source, Source.Mode.CONTINUOUS)).start(collecting(whole));
  }

  private static Optional<byte[]> readOnce(String endpoint) throws IOException {
    var whole = new CopyOnWriteArrayList<byte[]>();
    try (Source source = gateway.source(endpoint, Source.Mode.ONCE)) {
      assertThat(
              source
                  .start(collecting((name, bytes) -> whole.add(bytes)))
                  .exceptionally(nothingThere -> null))
          .succeedsWithin(PATIENCE);
    }
    return whole.stream().findFirst();
  }

  private static Sink collecting(BiConsumer<String, byte[]> whole) {
    return stream ->
        ByteStreams.readAll(stream, 1 << 20)
            .thenAccept(bytes -> whole.accept(stream.metadata().name(), bytes));
  }
}

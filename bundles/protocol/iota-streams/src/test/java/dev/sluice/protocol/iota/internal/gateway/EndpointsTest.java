package dev.sluice.protocol.iota.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Shelf;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.channel.Marks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EndpointsTest {
  private final List<String> seen = new CopyOnWriteArrayList<>();
  private final Spooler spooler = Spooler.withDefaults();
  private Rig rig;
  private IotaConnector connector;
  private Author author;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    rig = new Rig(folder, Map.of());
    connector = new IotaConnector(rig.services, spooler);
    author = rig.channel(rig.services.own());
  }

  @AfterEach
  void stop() {
    rig.close();
    assertThat(spooler.bytesInMemory()).isZero();
  }

  private Endpoint endpoint(String query) {
    return Endpoint.parse("iota:" + author.announcement() + "?poll=10ms&" + query, rig.folder);
  }

  private Options options(Endpoint endpoint) {
    return Options.parse(connector.options(), endpoint.query(), rig.folder);
  }

  private CompletableFuture<Void> write(ByteStream stream) throws IOException {
    Endpoint endpoint = endpoint("seed-file=author");
    return connector.sink(endpoint, options(endpoint), Sink.Mode.MANY).write(stream);
  }

  private void write(String name, String text) throws IOException {
    write(ByteStreams.of(Metadata.named(name).withContentType("text/plain"), text.getBytes(UTF_8)))
        .join();
  }

  private Source source(String query, Source.Mode mode) throws IOException {
    Endpoint endpoint = endpoint("seed-file=alice&" + query);
    return connector.source(endpoint, options(endpoint), mode);
  }

  private CompletableFuture<Void> collect(ByteStream stream) {
    String label =
        stream.metadata().contentType().map(type -> stream.metadata().name() + " ").orElse("");
    return ByteStreams.readAll(stream, 1 << 20)
        .whenComplete(
            (bytes, failure) ->
                seen.add(
                    failure == null
                        ? label + new String(bytes, UTF_8)
                        : StreamException.describe(failure)))
        .thenApply(bytes -> null);
  }

  private List<String> pipe(String query) throws IOException {
    seen.clear();
    source(query, Source.Mode.ONCE).start(this::collect).join();
    return seen;
  }

  @Test
  void aPipeReadsTheLatestStreamOrANamedOneOrAll() throws IOException {
    String large = "0123456789".repeat(10_000);
    write("a", large);
    author.publish(Payloads.tagged(Bytes.EMPTY, Bytes.utf8("a plain packet")));
    write("b", "");

    assertThat(pipe("")).containsExactly("b ");
    assertThat(pipe("name=a")).containsExactly("a " + large);
    assertThat(pipe("all")).containsExactly("a " + large, "a plain packet", "b ");
  }

  @Test
  void theLatestStreamIsTheOneWhoseWriterHadSeenAllOthers() throws IOException {
    for (List<String> writers :
        List.of(List.of("author", "author", "alice"), List.of("alice", "alice", "author"))) {
      for (String writer : writers) {
        Endpoint endpoint = endpoint("seed-file=" + writer);
        connector
            .sink(endpoint, options(endpoint), Sink.Mode.MANY)
            .write(ByteStreams.of(Metadata.named("a"), writer.getBytes(UTF_8)))
            .join();
      }
      assertThat(pipe("")).containsExactly(writers.get(2));
    }
  }

  @Test
  void streamsWhoseWritersDidNotSeeEachOtherHaveNoLatest() throws IOException {
    var ddml = new Ddml(Shelf.CRYPTO);
    Bytes id = ddml.random(Piece.ID_BYTES);
    List<Payloads> unaware =
        List.of(
            new Piece(Piece.Kind.BEGIN, id, 0)
                .with(ddml.wrap(Piece.METADATA, Metadata.named("a")).bytes()),
            new Piece(Piece.Kind.END, id, 1).with(Piece.end(Marks.NONE)));
    author.publish(unaware);
    rig.services
        .iota()
        .subscriber(rig.services.own(), rig.seed("alice"), author.announcement())
        .publish(unaware);

    assertThatThrownBy(() -> pipe("")).hasMessageContaining("have no order");
    assertThat(pipe("lenient")).hasSize(1);
    write("a", "settled");
    assertThat(pipe("")).containsExactly("a settled");
  }

  @Test
  void aFailureCrossesWithItsReason() throws IOException {
    var failing = new StreamPipe(Metadata.named("a"), 1);
    CompletableFuture<Void> written = write(failing.stream());
    failing.write(ByteBuffer.wrap(new byte[10])).join();
    failing.fail(new StreamException("the disk broke"));

    assertThatThrownBy(written::join).hasMessageContaining("the disk broke");
    assertThat(pipe("")).containsExactly("a is incomplete: its sender gave up: the disk broke");
  }

  @Test
  void onlyItsSendersSignatureEndsAStream() throws IOException {
    var ddml = new Ddml(Shelf.CRYPTO);
    Bytes id = ddml.random(Piece.ID_BYTES);
    Payloads end = new Piece(Piece.Kind.END, id, 1).with(Bytes.EMPTY);
    author.publish(
        new Piece(Piece.Kind.BEGIN, id, 0)
            .with(ddml.wrap(Piece.METADATA, Metadata.named("a")).bytes()));
    author.publish(Payloads.tagged(end.open(), Bytes.EMPTY));
    rig.services
        .iota()
        .subscriber(rig.services.own(), rig.seed("alice"), author.announcement())
        .publish(end);
    assertThat(pipe("timeout=20ms"))
        .containsExactly("a is incomplete: its end did not come in time");

    author.publish(new Piece(Piece.Kind.END, id, 2).with(Bytes.EMPTY));
    assertThat(pipe("")).singleElement().asString().contains("a piece is missing");
  }

  @Test
  void aRouteGoesOnAfterTheLastStreamThatWasCommitted() throws IOException {
    write("a", "one");
    write("b", "two");
    CompletableFuture<Void> first =
        source("", Source.Mode.CONTINUOUS)
            .start(
                stream ->
                    seen.isEmpty() ? collect(stream) : failedFuture(new StreamException("full")));
    assertThatThrownBy(first::join).hasMessageContaining("full");

    Source again = source("", Source.Mode.CONTINUOUS);
    CompletableFuture<Void> second = again.start(this::collect);
    write("c", "three");
    await().atMost(Duration.ofMinutes(1)).until(() -> seen.size() == 3);
    again.close();
    second.join();

    assertThat(seen).containsExactly("a one", "b two", "c three");
  }
}

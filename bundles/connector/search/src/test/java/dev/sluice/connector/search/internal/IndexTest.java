package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexTest {
  private final Connector connector = new IndexConnector();
  @TempDir Path base;

  private Options options(Endpoint endpoint) {
    return Options.parse(connector.options(), endpoint.query(), base);
  }

  private void write(ByteStream stream) throws IOException {
    Endpoint endpoint = Endpoint.parse("index:my%20index%3F", base);
    try (Sink sink = connector.sink(endpoint, options(endpoint), Sink.Mode.MANY)) {
      Async.await(sink.write(stream));
    }
  }

  private void page(int number, byte[] text) throws IOException {
    write(
        ByteStreams.of(
            Metadata.named("x").withAttributes(Map.of("document", "a.pdf", "page", "" + number)),
            text));
  }

  private String search(String words) throws IOException {
    Endpoint endpoint = Endpoint.parse("index:my%20index%3F?q=" + words, base);
    var hits = new CompletableFuture<byte[]>();
    connector
        .source(endpoint, options(endpoint), Source.Mode.ONCE)
        .start(stream -> ByteStreams.readAll(stream, 9999).thenAccept(hits::complete));
    return new String(hits.join(), UTF_8);
  }

  @Test
  void hitNamesDocumentAndPageAndAPageWrittenAgainAppearsOnce() throws IOException {
    page(1, "old words".getBytes(UTF_8));
    page(1, "The Café\r\nopens".getBytes(java.nio.charset.StandardCharsets.UTF_16));
    page(2, "it opens the cafe".getBytes(UTF_8));
    assertThat(search("\"cafe opens\"")).isEqualTo("a.pdf, page 1: The [Café opens]\n");
    assertThat(search("CAF* opens")).hasLineCount(2);
    assertThat(search("old")).isEmpty();
    assertThat(search("a:b NOT ( \" * -")).isEmpty();
  }

  @Test
  void failedOrBinaryStreamAddsNothing() throws IOException {
    var cut = new StreamPipe(Metadata.named("cut"), 99);
    cut.write(UTF_8.encode("half"));
    cut.fail(new IOException("cut"));
    assertThatThrownBy(() -> write(cut.stream())).hasMessage("cut");
    assertThatThrownBy(() -> page(1, new byte[] {'h', 'a', 'l', 'f', -1}))
        .hasMessageContaining("not text");
    assertThat(search("half")).isEmpty();
  }
}

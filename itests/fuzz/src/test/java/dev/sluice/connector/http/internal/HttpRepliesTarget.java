package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.itests.fuzz.Steps;
import dev.sluice.itests.fuzz.Target;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A download from a server in memory, whose replies are the input's paragraphs: a status, then
 * headers. The input is also read as events, whole and byte by byte.
 */
public final class HttpRepliesTarget implements Target {
  private final Remote remote =
      new Remote(
          "http://127.0.0.1:1/a",
          Options.parse(Remote.options(), Map.of(), Path.of("")),
          variable -> Optional.empty());

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "302\nlocation:../b c?d\n\n200\ncontent-length:8\netag:\"1\"\ncontent-type:text/plain"
            + "\n\n206\ncontent-range:bytes 4-7/8\netag:\"1\"",
        "event: end\r\ndata: x\r\n\r\ndata: end");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Iterator<String> replies = List.of(new String(input, ISO_8859_1).split("\n\n", -1)).iterator();
    HttpHandler server = request -> completedFuture(reply(replies.hasNext() ? replies.next() : ""));
    var download = new Download(new Redirects(server, remote), 1);
    Target.refusing(() -> Steps.read(Async.await(download.open())), StreamException.class);

    var whole = new LastEvent("end");
    var bytewise = new LastEvent("end");
    whole.feed(ByteBuffer.wrap(input));
    for (int i = 0; i < input.length; i++) {
      bytewise.feed(ByteBuffer.wrap(input, i, 1));
    }
    var lines = new LastEvent(LastEvent.AUTO, true);
    assertThat(lines.feed(ByteBuffer.wrap(input)) == input.length || lines.error().isPresent())
        .isTrue();
    assertThat(bytewise.isMarker()).isEqualTo(whole.isMarker());
  }

  private static HttpResponse reply(String text) {
    List<String> lines = List.of(text.split("\n", -1));
    HttpResponse reply =
        HttpResponse.of(lines.get(0).matches("[2-5]\\d\\d") ? Integer.parseInt(lines.get(0)) : 404)
            .withBody("text/plain", new byte[4]);
    for (String line : lines) {
      String[] header = line.split(":", 2);
      reply = header.length == 2 ? reply.withHeader(header[0], header[1]) : reply;
    }
    return reply;
  }
}

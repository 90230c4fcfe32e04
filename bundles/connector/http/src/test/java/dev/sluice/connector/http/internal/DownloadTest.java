package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.http.HttpResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DownloadTest extends Upstream {
  private final Connector connector = new WebConnector.Http(http);
  private final StreamPipe firstHalf = new StreamPipe(Metadata.named("file").withLength(10), 100);

  /** Breaks the first reply off once its five bytes have arrived. */
  private String download(String url) throws IOException {
    Endpoint endpoint = Endpoint.parse(url, Path.of(""));
    Options options = Options.parse(connector.options(), connector.keys(endpoint), Path.of(""));
    var text = new StringBuilder();
    var outcome = new AtomicReference<CompletableFuture<Void>>();
    Sink sink =
        stream -> {
          assertThat(stream.metadata().name()).isEqualTo("a b.txt");
          outcome.set(
              ByteStreams.forEach(
                  stream,
                  piece -> {
                    if (text.append(UTF_8.decode(piece)).length() == 5) {
                      firstHalf.fail(new StreamException("broken"));
                    }
                    return completedFuture(null);
                  }));
          return requireNonNull(outcome.get());
        };
    Async.await(connector.source(endpoint, options, Source.Mode.ONCE).start(sink));
    Async.await(requireNonNull(outcome.get()));
    return text.toString();
  }

  private String breaking(String header, String value, Supplier<HttpResponse> rest)
      throws IOException {
    firstHalf.write(bytes("01234"));
    return serve(
            request ->
                request.header("range").isPresent()
                    ? rest.get()
                    : HttpResponse.of(200)
                        .withHeader(header, value)
                        .withBody("text/plain", firstHalf.stream()))
        + "/a%20b.txt";
  }

  private static HttpResponse part(int status, String range, String text) {
    return HttpResponse.of(status)
        .withHeader("content-range", range)
        .withBody("text/plain", text.getBytes(UTF_8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"etag|\"v1\"", "last-modified|Mon, 01 Jan 2024 00:00:00 GMT"})
  void brokenDownloadContinuesPastA503AndAShortRange(String header, String value)
      throws IOException {
    Iterator<HttpResponse> rest =
        List.of(
                part(206, "bytes 5-6/10", "56"),
                HttpResponse.of(503),
                part(206, "bytes 7-9/10", "789"))
            .iterator();
    assertThat(download(breaking(header, value, rest::next))).isEqualTo("0123456789");
    assertThat(requests.get(1).headers())
        .containsEntry("range", "bytes=5-")
        .containsEntry("if-range", value);
  }

  @ParameterizedTest
  @CsvSource({
    "W/v1, v1, 206, bytes 5-9/10, 56789, no ETag",
    "v1, v2, 200, '', abcdefghij, has changed",
    "v1, v2, 206, bytes 5-9/10, fghij, has changed",
    "v1, v1, 200, '', 0123456789, does not send the rest",
    "v1, v1, 206, bytes 4-9/10, 456789, another range",
    "v1, v1, 206, bytes 5-10/11, 56789x, another range",
    "v1, v1, 206, bytes 5-9/10, 56789x, more than the 10 bytes",
    "v1, v1, 503, '', '', after 5 of 10 bytes"
  })
  void restThatDoesNotFitFails(
      String first, String second, int status, String range, String text, String reason)
      throws IOException {
    String url =
        breaking("etag", first, () -> part(status, range, text).withHeader("etag", second));
    assertThatThrownBy(() -> download(url + "#retries=1")).hasMessageContaining(reason);
  }

  @Test
  void credentialsFollowARedirectOnlyWithinTheirOrigin() throws IOException {
    String other =
        serve(request -> HttpResponse.of(200).withBody("text/plain", "here".getBytes(UTF_8)));
    String url =
        serve(
            request ->
                HttpResponse.of(302)
                    .withHeader(
                        "location",
                        request.uri().getPath().equals("/moved") ? other + "/x" : "moved"));

    assertThat(download(url.replace("//", "//me:pw@") + "/a%20b.txt?k=1&k=2#headers=x-key:secret"))
        .isEqualTo("here");
    assertThat(requests.get(0).uri().getQuery()).isEqualTo("k=1&k=2");
    assertThat(requests.get(1).headers())
        .containsEntry("authorization", "Basic bWU6cHc=")
        .containsEntry("x-key", "secret");
    assertThat(requests.get(2).headers()).doesNotContainKeys("authorization", "x-key");
  }

  @ParameterizedTest
  @CsvSource({
    "404, /, answered 404",
    "307, /again, more than 10 times",
    "301, mailto:a, no http://"
  })
  void downloadThatCannotStartSaysWhy(int status, String location, String reason)
      throws IOException {
    String url = serve(request -> HttpResponse.of(status).withHeader("location", location));
    assertThatThrownBy(() -> download(url + "/a")).hasMessageContaining(reason);
  }

  @Test
  void redirectFromHttpsToPlainHttpIsRefused() {
    var remote =
        new Remote(
            "https://127.0.0.1:1/",
            Options.parse(Remote.options(), Map.of(), Path.of("")),
            name -> Optional.empty());
    var redirects =
        new Redirects(
            request ->
                completedFuture(HttpResponse.of(302).withHeader("location", "http://127.0.0.1:1/")),
            remote);
    assertThatThrownBy(() -> redirects.get(Map.of()).join()).hasMessageContaining("to plain HTTP");
  }

  @Test
  void fileThatComesCompressedIsNamedSo() throws IOException {
    String url =
        serve(
            request ->
                HttpResponse.of(200)
                    .withHeader("content-encoding", "gzip")
                    .withBody("text/csv", new byte[1]));
    Endpoint endpoint = Endpoint.parse(url + "/d.csv", Path.of(""));
    Options options = Options.parse(connector.options(), connector.keys(endpoint), Path.of(""));
    var name = new CompletableFuture<String>();
    Async.await(
        connector
            .source(endpoint, options, Source.Mode.ONCE)
            .start(
                stream ->
                    ByteStreams.readAll(stream, 1)
                        .thenRun(() -> name.complete(stream.metadata().name()))));
    assertThat(name).isCompletedWithValue("d.csv.gz");
  }
}

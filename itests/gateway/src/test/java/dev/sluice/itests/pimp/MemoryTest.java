package dev.sluice.itests.pimp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.PimpClient;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The buffer has a heap of 256 MiB, and exits if that runs out. */
@Tag("interop")
class MemoryTest extends Scenario {
  private static final String CHUNKS =
      """
      {"chunks": [
        {"jobId": "ID", "index": 0, "done": false, "error": null, "createdAt": 1,
         "value": "{\\"contentType\\": \\"text/plain\\", \\"contentEncoding\\": \\"identity\\"}"},
        {"jobId": "ID", "index": 1, "done": false, "error": null, "createdAt": 1, "value": "VALUE"}]}
      """
          .replace("VALUE", "x".repeat(32 * 1024));

  private HttpHandler http() throws IOException {
    return new Http().client(new ClientSettings(List.of(authority), false, Duration.ofSeconds(60)));
  }

  private static void inParallel(List<Job> jobs, Function<Job, CompletableFuture<?>> action) {
    Queue<Job> rest = new ConcurrentLinkedQueue<>(jobs);
    Supplier<CompletableFuture<Boolean>> next =
        () ->
            Optional.ofNullable(rest.poll())
                .map(job -> action.apply(job).thenApply(unused -> true))
                .orElse(completedFuture(false));
    IntStream.range(0, 32)
        .mapToObj(i -> Async.repeat(next))
        .toList()
        .forEach(CompletableFuture::join);
  }

  @Test
  void tenThousandOpenJobsThatHoldMoreThanTheHeapFit() throws IOException {
    buffer("job.ttlMs=3600000");
    PimpClient client = client();
    HttpHandler http = http();
    List<Job> jobs = Stream.generate(Job::random).limit(10_000).toList();
    String base = "https://" + address + "/pimp/";

    inParallel(
        jobs,
        open -> {
          HttpRequest write =
              HttpRequest.of("POST", URI.create(base + open.id() + "/chunks"))
                  .withHeader("Authorization", "Bearer " + open.writeKey())
                  .withBody(
                      "application/json",
                      CHUNKS.replace("ID", open.id().toString()).getBytes(UTF_8));
          return client
              .create(open)
              .thenCompose(unused -> http.handle(write))
              .thenAccept(response -> assertThat(response.status()).isEqualTo(201));
        });
    inParallel(
        jobs,
        open ->
            http.handle(HttpRequest.of("GET", URI.create(base + open.id())))
                .thenCompose(
                    response -> {
                      assertThat(response.header("pimp-state")).contains("ACTIVE");
                      return response
                          .bytes(1 << 20)
                          .thenAccept(body -> assertThat(body.length).isGreaterThan(32 * 1024));
                    }));
  }

  @Test
  void fiftyMebibytesAreSentPolledAndConsumedWithoutBeingHeld() throws IOException {
    buffer();
    Files.write(folder.resolve("in.bin"), noise(50 << 20));
    sluice.env("SLUICE_JAVA_OPTS", "-Xmx48m");
    sluice.run("pipe", "in.bin", endpoint()).expectExit(0);

    // Eight replies of 67 MiB each are open at once, which is twice the heap.
    HttpHandler http = http();
    List<HttpResponse> polls =
        Stream.generate(() -> http.handle(HttpRequest.of("GET", URI.create(url()))).join())
            .limit(8)
            .toList();
    var length = new AtomicLong();
    polls.stream()
        .map(
            poll ->
                ByteStreams.forEach(
                    poll.body(), bytes -> completedFuture(length.addAndGet(bytes.remaining()))))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(length).hasValueGreaterThan(8L * (50 << 20) * 4 / 3);

    sluice.run("pipe", endpoint(), "out.bin").expectExit(0);
    assertThat(Files.mismatch(folder.resolve("in.bin"), folder.resolve("out.bin"))).isEqualTo(-1);
  }
}

package dev.sluice.step.embed.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.step.BadInputException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.kit.Embedding;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerTest {
  private final List<List<String>> requests = new CopyOnWriteArrayList<>();

  private static Server answering(int status, String body) {
    HttpResponse response =
        HttpResponse.of(status)
            .withHeader("retry-after", "7")
            .withBody("application/json", body.getBytes(UTF_8));
    return new Server(
        Server.locate("http://127.0.0.1:1/v1"),
        Optional.empty(),
        Optional.of("sesame"),
        request -> completedFuture(response),
        JsonCodec::new);
  }

  @Test
  void vectorsAreMatchedByIndex() {
    String reply =
        "{'model': 'm', 'data': [{'index': 1, 'embedding': [2]}, {'index': 0, 'embedding': [0.5]}]}";
    List<Embedding> both =
        Async.await(answering(200, reply.replace('\'', '"')).embed(List.of("a", "b")));
    assertThat(both).map(one -> one.model() + one.vector()[0]).containsExactly("m0.5", "m2.0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "200|{\"data\": [{\"index\": 0, \"embedding\": [1]}, {\"index\": 0, \"embedding\": [1]}]}",
        "200|{\"data\": [{\"index\": 0, \"embedding\": []}, {\"index\": 1, \"embedding\": [1]}]}",
        "200|<html>",
        "401|wrong key sesame",
        "500|broken"
      })
  void faultOfTheServerIsAnOutageThatShowsNoKey(int status, String body) {
    assertThatThrownBy(() -> Async.await(answering(status, body).embed(List.of("a", "b"))))
        .isInstanceOf(OutageException.class)
        .hasMessageContaining("127.0.0.1:1/v1/embeddings")
        .hasMessageNotContaining("sesame");
  }

  @Test
  void keyOfOpenAiGoesToNoOtherHostAndNoKeyGoesInTheClear() {
    Map<String, String> openAi = Map.of("OPENAI_API_KEY", "k");
    assertThat(Server.keyFor(URI.create("https://api.openai.com/v1"), openAi)).contains("k");
    assertThat(Server.keyFor(URI.create("https://models.example/v1"), openAi)).isEmpty();
    assertThatThrownBy(
            () ->
                Server.keyFor(URI.create("http://models.example"), Map.of("SLUICE_EMBED_KEY", "k")))
        .hasMessageContaining("use https");
  }

  @Test
  void textsShareRequestsAndOneThatIsRefusedFailsAlone() {
    var batches =
        new Batches(
            4,
            texts -> {
              requests.add(texts);
              return texts.contains("bad")
                  ? failedFuture(new BadInputException("too long", null))
                  : completedFuture(
                      texts.stream().map(text -> new Embedding(text, new float[1])).toList());
            });
    List<CompletableFuture<Embedding>> results =
        Stream.of("a", "b", "bad", "d", "e").map(batches::embed).toList();
    assertThat(results)
        .map(result -> result.thenApply(Embedding::model).exceptionally(failure -> "-").join())
        .containsExactly("a", "b", "-", "d", "e");
    assertThat(requests).allMatch(texts -> texts.size() <= 4).anyMatch(texts -> texts.size() > 1);
  }
}

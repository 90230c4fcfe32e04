package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterReaderTest {
  @ParameterizedTest
  @CsvSource({"429, 0, true", "503, 0, true", "200, 1, true", "400, 0, false"})
  void searchThatMaySucceedLaterIsAnOutage(int status, int failedShards, boolean passing) {
    byte[] reply = "{\"_shards\": {\"failed\": %d}}".formatted(failedShards).getBytes(UTF_8);
    var cluster =
        new Cluster(
            "cluster",
            (method, path, body) ->
                completedFuture(HttpResponse.of(status).withBody("application/json", reply)),
            JsonCodec::new,
            0);

    assertThatThrownBy(() -> new ClusterReader(cluster, "/docs").entries(List.of("a")))
        .isExactlyInstanceOf(passing ? OutageException.class : StreamException.class);
  }
}

package dev.sluice.protocol.pipestream.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Long streams to a peer that has no scopes. */
class LayerZeroTest {
  private static final Settings LAYER_0 = Settings.of(Map.of("layer", "0"));
  private static final int CHUNK = Upload.CHUNK_BYTES;

  private final Cluster cluster = new Cluster(3);
  private final AtomicInteger streams = new AtomicInteger();
  private final StreamPipe pipe = new StreamPipe(Metadata.named("long").withLength(CHUNK + 1), 1);
  private CompletableFuture<Void> sent;

  @BeforeEach
  void sendTheFirstChunk() throws IOException {
    cluster.inlets.add("default", cluster::commit);
    cluster.network.tamper = bytes -> streams.incrementAndGet();
    String address = cluster.worker(1);
    sent =
        new Peer(cluster.node("me"), LAYER_0, address, () -> HostPort.parse(address))
            .send("default", pipe.stream(), null);
    pipe.write(UTF_8.encode("a".repeat(CHUNK)));
    await().until(() -> streams.get() == 1);
  }

  @AfterEach
  void leavesNothingBehind() {
    cluster.close();
  }

  @Test
  void streamOfKnownLengthBeginsToLeaveBeforeItHasEnded() {
    pipe.write(UTF_8.encode("b"));
    pipe.complete();
    Async.await(sent);

    assertThat(cluster.committed.equals(List.of("a".repeat(CHUNK) + "b"))).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "bb"})
  void streamOfAnotherLengthThanItSaidIsNotCommitted(String rest) {
    pipe.write(UTF_8.encode(rest));
    pipe.complete();

    assertThatThrownBy(() -> Async.await(sent)).hasMessageContaining("length that it announced");
    assertThat(cluster.committed).isEmpty();
  }
}

package dev.sluice.itests.openlcb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.support.Ports;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.transport.socket.NioSockets;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReconnectionTest {
  @Test
  void aNodeRejoinsAHubThatComesBackAndLeavesNoThread() throws IOException {
    var sockets = new NioSockets();
    HostPort address = HostPort.parse(Ports.freeTcp());
    var content = new NodeId(9);
    LccNode hub = LccNode.builder().listen(sockets, address).start();
    try (LccNode node = LccNode.builder().name("Yard").connect(sockets, address).start()) {
      var arrived = new CompletableFuture<ByteStream>();
      node.receive(
          content,
          stream -> {
            arrived.complete(stream);
            return new CompletableFuture<>();
          });
      CompletableFuture<Void> sent =
          hub.send(node.id(), content, new StreamPipe(Metadata.named("endless"), 1).stream());
      CompletableFuture<byte[]> received = ByteStreams.readAll(arrived.join(), 1);
      hub.close();
      assertThatThrownBy(sent::join).hasMessageContaining("our node stopped");
      assertThatThrownBy(received::join).hasCauseInstanceOf(StreamException.class);
      try (LccNode again = LccNode.builder().listen(sockets, address).start()) {
        assertThat(again.describe(node.id()).join().name()).isEqualTo("Yard");
      }
    }
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().startsWith("sluice-openlcb")));
  }
}

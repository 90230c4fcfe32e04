package dev.sluice.itests.openlcb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.transport.socket.NioSockets;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openlcb.LoaderClient;
import org.openlcb.NodeID;
import org.openlcb.OlcbInterface;
import org.openlcb.can.CanInterface;
import org.openlcb.can.impl.GridConnectInput;
import org.openlcb.can.impl.GridConnectOutput;
import org.openlcb.implementations.MemoryConfigurationService.McsReadHandler;

/** OpenLCB_Java, the library inside JMRI, joins our hub. */
class JavaLibraryTest {
  private static final String ID = "02.01.0D.00.00.01";
  private static final NodeID US = new NodeID(ID);
  private static final NodeID LIBRARY = new NodeID("02.01.0D.00.00.02");

  @Test
  void itFindsReadsAndReflashesOurNode(@TempDir Path folder) throws Exception {
    var image = new byte[20_000];
    new Random(8).nextBytes(image);
    Path flash = folder.resolve("firmware.bin");
    var heard = new ConcurrentLinkedQueue<Integer>();
    try (LccNode node =
            LccNode.builder()
                .id(NodeId.parse(ID))
                .name("Yard")
                .space(0xFD, () -> "configuration".getBytes(UTF_8))
                .space(0xEF, MemorySpace.file(flash))
                .listen(new NioSockets(), HostPort.parse("0"))
                .start();
        var socket =
            new Socket(InetAddress.getLoopbackAddress(), node.hub().orElseThrow().port())) {
      var output = new GridConnectOutput(socket.getOutputStream(), () -> {});
      var can =
          new CanInterface(
              LIBRARY,
              frame -> {
                heard.add(frame.getHeader() >>> 24);
                output.send(frame);
              });
      var unused =
          new GridConnectInput(
              new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)),
              can.frameInput(),
              () -> {});
      OlcbInterface library = can.getInterface();

      await()
          .until(
              () ->
                  library.getNodeStore().getNodeMemos().stream()
                      .anyMatch(memo -> memo.getNodeID().equals(US)));
      await()
          .until(() -> library.getNodeStore().getSimpleNodeIdent(US).getUserName().equals("Yard"));
      assertThat(library.getNodeStore().getSimpleNodeIdent(US).getMfgName()).isEqualTo("Sluice");
      assertThat(read(library).get(30, TimeUnit.SECONDS)).asString(UTF_8).isEqualTo("figur");
      assertThat(load(library, image).get(60, TimeUnit.SECONDS)).startsWith("0 ");
      await().until(() -> Files.exists(flash));
      assertThat(flash).hasBinaryContent(image);
      assertThat(heard)
          .as("stream data frames")
          .filteredOn(type -> type == 0x1F)
          .hasSizeGreaterThan(image.length / 7);
      can.dispose();
    }
  }

  private static CompletableFuture<byte[]> read(OlcbInterface library) {
    var read = new CompletableFuture<byte[]>();
    library
        .getMemoryConfigurationService()
        .requestRead(
            US,
            0xFD,
            3,
            5,
            new McsReadHandler() {
              @Override
              public void handleReadData(NodeID node, int space, long address, byte[] data) {
                read.complete(data);
              }

              @Override
              public void handleFailure(int code) {
                read.completeExceptionally(new IOException("error " + code));
              }
            });
    return read;
  }

  private static CompletableFuture<String> load(OlcbInterface library, byte[] image) {
    var outcome = new CompletableFuture<String>();
    var loader =
        new LoaderClient(
            library.getOutputConnection(),
            library.getMemoryConfigurationService(),
            library.getDatagramService());
    library.registerMessageListener(loader);
    loader.doLoad(
        LIBRARY,
        US,
        0xEF,
        0,
        image,
        new LoaderClient.LoaderStatusReporter() {
          @Override
          public void onProgress(float percent) {}

          @Override
          public void onDone(int code, String text) {
            outcome.complete(code + " " + text);
          }
        });
    return outcome;
  }
}

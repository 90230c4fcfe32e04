package dev.sluice.itests.openlcb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.OpenLcbService;
import dev.sluice.protocol.openlcb.internal.Services;
import dev.sluice.transport.socket.NioSockets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServedFilesTest {
  @Test
  void fileTakesWritesUnlessItsSpaceIsReadOnly(@TempDir Path folder) throws IOException {
    Path open = Files.writeString(folder.resolve("open.bin"), "old");
    Path locked = Files.writeString(folder.resolve("locked.bin"), "old");
    NodeId id = NodeId.parse("02.01.0D.00.00.01");
    var sockets = new NioSockets();
    var openlcb = new OpenLcbService(new Services(sockets, null, new Home(folder)));
    Map<String, ?> keys =
        Map.of(
            "listen",
            "0",
            "node-id",
            id.toString(),
            "spaces",
            Map.of("10", "open.bin", "11", "locked.bin"),
            "read-only",
            List.of("11"));
    byte[] data = "new".getBytes(UTF_8);

    try (Service served = openlcb.start(Options.parse(openlcb.options(), keys, folder));
        LccNode us = LccNode.builder().connect(sockets, HostPort.parse(served.address())).start()) {
      Async.await(us.write(id, 0x10, 0, data, Progress.NONE));
      assertThatThrownBy(() -> Async.await(us.write(id, 0x11, 0, data, Progress.NONE)))
          .hasMessageContaining("read-only");
      assertThat(Async.await(us.fetch(id, 0x11, 0, 3, Progress.NONE))).asString().isEqualTo("old");
    }

    assertThat(open).hasContent("new");
    assertThat(locked).hasContent("old");
  }
}

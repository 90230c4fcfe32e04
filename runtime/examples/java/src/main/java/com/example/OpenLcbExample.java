package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.transport.socket.NioSockets;
import java.io.IOException;

/** Lists the nodes on a hub, here one of its own, with the XML that describes each. */
public final class OpenLcbExample {
  private OpenLcbExample() {}

  public static void main(String[] args) throws IOException {
    try (LccNode other =
        LccNode.builder()
            .name("hello")
            .space(0xFF, () -> "<cdi/>".getBytes(UTF_8))
            .listen(new NioSockets(), HostPort.parse("127.0.0.1:0"))
            .start()) {
      list(other.hub().orElseThrow());
    }
  }

  private static void list(HostPort hub) throws IOException {
    try (LccNode us = LccNode.builder().connect(new NioSockets(), hub).start()) {
      for (NodeInfo node : us.nodes().join()) {
        System.out.println(node.name() + "\n" + us.cdi(node.id(), Progress.NONE).join());
      }
    }
  }
}

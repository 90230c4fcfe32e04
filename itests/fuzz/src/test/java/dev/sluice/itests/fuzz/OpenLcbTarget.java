package dev.sluice.itests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.node.Node;
import dev.sluice.protocol.openlcb.internal.node.Settings;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.GridConnect;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** CAN frames into a running node: each is two bytes of header, a length and the data. */
final class OpenLcbTarget implements Target {
  private static final int PEER = 0x123;

  private static final class Space implements MemorySpace {
    @Override
    public byte[] load() {
      return new byte[300];
    }

    @Override
    public void save(byte[] content) {}

    @Override
    public boolean writable() {
      return true;
    }
  }

  @Override
  public List<byte[]> seeds() {
    Stream<String> frames =
        Stream.of(
            "9DE8 02 0000  9828 02 0000  9490 00  0702 00",
            "9CC8 08 1000 0040 0000 0100  9CC8 08 2000 0300 0000 0099  F000 04 00 616263  98A8 08 0000 0100 00000003",
            "A000 07 2041 00000000 10  9A28 03 0000 00  A000 08 2001 00000000 6162  A000 02 2080  A000 03 2084 FD",
            "B000 08 2061 00000000 FF01  D000 04 00000010  9A28 03 0000 00  9868 08 0000 0040 8000 0001  9888 04 0000 0001",
            "A000 07 2021 00000000 01  9CC8 08 0000 0040 0000 0100  F000 03 00 6162  98A8 04 0000 0100  A000 03 20A1 EF");
    return Stream.concat(
            frames.map(hex -> HexFormat.of().parseHex(hex.replace(" ", ""))),
            Target.texts(":X19490123N;:X1A123456N2080;\n").stream())
        .toList();
  }

  @Override
  public void parse(byte[] input) {
    var time = new Timeline();
    var sent = new ArrayList<Frame>();
    var settings =
        new Settings(
            new NodeId(1),
            "node",
            Map.of(0xFD, new Space(), 0xEF, new Space()),
            64,
            true,
            Duration.ofSeconds(20),
            Duration.ofMinutes(2));
    Sink sink = stream -> ByteStreams.readAll(stream, 100).thenRun(() -> {});
    var node = new Node(settings, time, time, sent::add, content -> Optional.of(sink));
    node.login();
    time.pass(1000);
    int alias = sent.get(0).source();

    new GridConnect().decode(input, input.length).forEach(node::receive);
    for (var rest = ByteBuffer.wrap(input); rest.remaining() >= 3; ) {
      int field = rest.getShort() & 0xFFFF;
      int length = rest.get() & 0xFF;
      node.receive(
          addressed(
              field, ByteStreams.toArray(ByteStreams.take(rest, (length & 0x0F) % 9)), alias));
      time.pass(length >= 0xF0 ? 30_000 : 1);
    }
    time.pass(300_000);
    assertThat(sent).as("frames sent").hasSizeLessThan(100 + 100 * input.length);
  }

  /** Fills the node's alias in, where a frame has a destination. */
  private static Frame addressed(int field, byte[] data, int alias) {
    if (field >= 0xA000) {
      return new Frame(0x1000_0000 | ((field & 0xF000) | alias) << 12 | PEER, data);
    }
    if (field >= 0x9000 && (field & 8) != 0 && data.length >= 2) {
      ByteBuffer.wrap(data).putShort((short) ((data[0] & 0xF0) << 8 | alias));
    }
    return new Frame(0x1000_0000 | field << 12 | PEER, data);
  }
}

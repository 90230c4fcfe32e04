package dev.sluice.protocol.openlcb.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.protocol.openlcb.NodeId;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;

class VersionsTest {
  @Test
  void eachReadThatDiffersIsAlsoKeptUnderANameOfItsOwn() {
    var seen = new ArrayList<String>();
    var versions = new Versions(new NodeId(1), 0xFD);
    Sink sink =
        stream ->
            ByteStreams.readAll(stream, 10)
                .thenAccept(
                    bytes ->
                        seen.add(
                            stream
                                    .metadata()
                                    .name()
                                    .replaceAll("\\d{8}T[\\d.]+Z", "TIME")
                                    .substring(18)
                                + " "
                                + bytes[0]));

    for (byte content : new byte[] {7, 7, 0}) {
      versions.deliver(new byte[] {content}, sink).join();
    }
    assertThat(seen)
        .containsExactly("FD-TIME.bin 7", "FD.bin 7", "FD.bin 7", "FD-TIME.bin 0", "FD.bin 0");
  }
}

package dev.sluice.itests.pipestream;

import static dev.sluice.itests.pipestream.peer.Wire.COMPLETE;
import static dev.sluice.itests.pipestream.peer.Wire.FAILED;
import static dev.sluice.itests.pipestream.peer.Wire.PROCESSING;
import static dev.sluice.itests.pipestream.peer.Wire.REHYDRATING;
import static dev.sluice.itests.pipestream.peer.Wire.capabilities;
import static dev.sluice.itests.pipestream.peer.Wire.digest;
import static dev.sluice.itests.pipestream.peer.Wire.entity;
import static dev.sluice.itests.pipestream.peer.Wire.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.pipestream.peer.PlainPeer;
import dev.sluice.itests.support.Run;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What {@code sluice pipe} sends to a peer that knows only the plain draft. */
class PlainReceiverTest extends InScratchFolder {

  private PlainPeer listen(int layer) throws Exception {
    Path keys = sluice.home().resolve("keys");
    new dev.sluice.crypto.bouncycastle.PrivateAuthority().identity(keys);
    return PlainPeer.listen(keys, capabilities(layer, "max-window-size", 4));
  }

  private static void complete(PlainPeer peer, long scope, long id) {
    peer.control(status(PROCESSING, scope, id), status(COMPLETE, scope, id));
  }

  @Test
  void filesArriveAsEntitiesAndOneThatFailsFailsTheCommand() throws Exception {
    byte[] text = write("in/a.txt", lines(100));
    write("in/b.txt", text);
    try (PlainPeer peer = listen(0)) {
      Run run = begin("pipe in pipestream://" + peer.address() + "/inbox");
      for (int i = 0; i < 2; i++) {
        PlainPeer.Entity entity = peer.entities.take();
        assertThat(entity.payload().array()).isEqualTo(text);
        assertThat(entity.header().get("content-type")).isEqualTo("text/plain");
        if (entity.header().get("metadata").equals(Map.of("name", "a.txt", "route", "inbox"))) {
          complete(peer, 0, entity.number("entity-id"));
        } else {
          peer.control(status(FAILED, 0, entity.number("entity-id")));
        }
      }
      assertThat(run.expectExit(1).messages())
          .contains("b.txt", "FAILED", "1 stream done, 1 failed");
    }
  }

  @Test
  void streamOfUnknownLengthArrivesAsAParentWithChildrenAndADigest() throws Exception {
    byte[] bytes = write("in", noise(2 << 20));
    try (PlainPeer peer = listen(1)) {
      Run run = begin("pipe in gzip gunzip pipestream://" + peer.address() + "/default");
      var children = new TreeMap<Long, ByteBuffer>();
      while (children.values().stream().mapToInt(ByteBuffer::remaining).sum() < bytes.length) {
        PlainPeer.Entity entity = peer.entities.take();
        if (entity.number("parent-id") == 1) {
          assertThat(entity.number("entity-id")).isLessThanOrEqualTo(children.size() + 4L);
          children.put(entity.number("entity-id"), entity.payload());
          complete(peer, entity.number("scope-id"), entity.number("entity-id"));
        }
      }
      assertThat(peer.awaitFrame(0x54))
          .isEqualTo(
              digest(1, IntStream.generate(() -> COMPLETE).limit(children.size()).toArray()));
      peer.awaitStatus(REHYDRATING, 0, 1);
      complete(peer, 0, 1);
      run.expectExit(0);
      var whole = ByteBuffer.allocate(bytes.length);
      children.values().forEach(whole::put);
      assertThat(Arrays.equals(whole.array(), bytes)).isTrue();
    }
  }

  @Test
  void receiverThatSkipsProcessingGetsTheCodeForIt() throws Exception {
    write("in", lines(1));
    try (PlainPeer peer = listen(0)) {
      Run run = begin("pipe in pipestream://" + peer.address() + "/default");
      peer.control(status(COMPLETE, 0, peer.entities.take().number("entity-id")));
      assertThat(peer.closeCode()).isEqualTo(0x05);
      assertThat(run.expectExit(1).messages()).contains("outcome there is unknown");
    }
  }

  @Test
  void peerThatRefusesOurCapabilitiesAsLaterDraftsDoIsNamedAsOne() throws Exception {
    write("in", lines(1));
    Path keys = sluice.home().resolve("keys");
    new dev.sluice.crypto.bouncycastle.PrivateAuthority().identity(keys);
    try (PlainPeer peer = PlainPeer.listen(keys, new byte[0])) {
      peer.closeOnCapabilities(0x0D);

      assertThat(
              call("pipe in pipestream://" + peer.address() + "/default").expectExit(1).messages())
          .contains("draft 03 or later")
          .doesNotContain("INTERNAL_ERROR");
    }
  }
}

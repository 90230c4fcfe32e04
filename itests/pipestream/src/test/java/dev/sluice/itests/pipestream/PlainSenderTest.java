package dev.sluice.itests.pipestream;

import static dev.sluice.itests.pipestream.peer.Cbor.map;
import static dev.sluice.itests.pipestream.peer.Wire.ABANDONED;
import static dev.sluice.itests.pipestream.peer.Wire.CHECKPOINT;
import static dev.sluice.itests.pipestream.peer.Wire.COMPLETE;
import static dev.sluice.itests.pipestream.peer.Wire.DEHYDRATING;
import static dev.sluice.itests.pipestream.peer.Wire.FAILED;
import static dev.sluice.itests.pipestream.peer.Wire.PENDING;
import static dev.sluice.itests.pipestream.peer.Wire.PROCESSING;
import static dev.sluice.itests.pipestream.peer.Wire.REHYDRATING;
import static dev.sluice.itests.pipestream.peer.Wire.RETRYING;
import static dev.sluice.itests.pipestream.peer.Wire.capabilities;
import static dev.sluice.itests.pipestream.peer.Wire.digest;
import static dev.sluice.itests.pipestream.peer.Wire.entity;
import static dev.sluice.itests.pipestream.peer.Wire.message;
import static dev.sluice.itests.pipestream.peer.Wire.status;
import static dev.sluice.itests.pipestream.peer.Wire.words;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.pipestream.peer.PlainPeer;
import dev.sluice.itests.pipestream.peer.Wire;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a peer that keeps to the plain draft may send. */
class PlainSenderTest extends Listening {

  @Test
  void capabilitiesAreAnsweredInCborAndUnknownThingsSkipped() throws Exception {
    PlainPeer peer = connect();
    Map<?, ?> answer = peer.negotiate(capabilities(2, "serialization-format", 1, "new-key", "?"));
    assertThat(answer.get("layer2-resilience")).isEqualTo(true);
    assertThat(answer.get("serialization-format")).isEqualTo(0L);
    peer.control(
        message(0x99, map("a", 1)),
        message(0xC1, map("theirs", 1)),
        words(0x5011_87FFL, 1, 0, -1, 4, 0));
    peer.stream(entity(1, "plain", "new-key", true));
    peer.stream(entity(2, "bare", "checksum", null, "payload-length", null));
    peer.stream(entity(3, ""));
    LongStream.of(1, 2, 3).forEach(id -> peer.awaitStatus(COMPLETE, 0, id));
    assertThat(peer.statuses(0, 1)).containsExactly(PROCESSING, COMPLETE);
    assertThat(committed).containsExactlyInAnyOrder("plain", "bare", "");
  }

  @Test
  void idsGoRoundTheWrap() throws Exception {
    PlainPeer peer = negotiate(0, "max-window-size", 4);
    peer.control(
        words(0x5011_4000L, 0xFFFF_FFFBL, 0, 0, 0xFFFF_FFFBL), status(PROCESSING, 0, 0xFFFF_FFFBL));
    peer.control(status(FAILED, 0, 0xFFFF_FFFBL));
    peer.awaitStatus(FAILED, 0, 0xFFFF_FFFBL);
    for (long id : new long[] {0xFFFF_FFFCL, 1, 2, 3, 4, 5}) {
      peer.stream(entity(id, "id " + id));
      peer.awaitStatus(COMPLETE, 0, id);
    }
    assertThat(peer.cursor()).isEqualTo(6);
  }

  @Test
  void chunksComeInAnyOrderAndGetOneStatus() throws Exception {
    PlainPeer peer = negotiate(0);
    for (int index : new int[] {2, 0, 1}) {
      peer.stream(
          entity(
              1,
              "c" + index,
              "chunk-info",
              map("total-chunks", 3, "chunk-index", index, "chunk-offset", 2 * index)));
    }
    peer.awaitStatus(COMPLETE, 0, 1);
    assertThat(peer.statuses(0, 1)).containsExactly(PROCESSING, COMPLETE);
    assertThat(committed).containsExactly("c0c1c2");
  }

  @ParameterizedTest
  @CsvSource({"c0c1, " + COMPLETE, "c1c0, " + FAILED})
  void checksumOfAWholeEntityCoversItsBytes(String claimed, int end) throws Exception {
    PlainPeer peer = negotiate(0);
    String checksum = HexFormat.of().formatHex(Wire.sha256(claimed.getBytes(UTF_8)));
    for (int index : new int[] {1, 0}) {
      peer.stream(
          entity(
              1,
              "c" + index,
              "metadata",
              map("sluice-sha256", checksum),
              "chunk-info",
              map("total-chunks", 2, "chunk-index", index, "chunk-offset", 2 * index)));
    }
    peer.awaitStatus(end, 0, 1);
    assertThat(committed).isEqualTo(end == COMPLETE ? List.of("c0c1") : List.of());
  }

  @Test
  void layerZeroChildrenAreRehydratedOnlyWhenTheSplitterSaysSo() throws Exception {
    PlainPeer peer = negotiate(0);
    peer.stream(entity(3, "b", "parent-id", 1));
    peer.stream(entity(1, ""));
    peer.control(status(DEHYDRATING, 0, 1));
    peer.stream(entity(2, "a", "parent-id", 1));
    LongStream.of(2, 3).forEach(id -> peer.awaitStatus(COMPLETE, 0, id));
    assertThat(committed).isEmpty();
    peer.control(status(REHYDRATING, 0, 1));
    peer.awaitStatus(COMPLETE, 0, 1);
    assertThat(peer.statuses(0, 1)).containsExactly(PROCESSING, DEHYDRATING, REHYDRATING, COMPLETE);
    assertThat(committed).containsExactly("ab");
  }

  @Test
  void scopesNestToDepthSevenAndCloseByTheirDigests() throws Exception {
    PlainPeer peer = negotiate(1);
    for (int depth = 0; depth < 7; depth++) {
      peer.control(status(DEHYDRATING, depth, 1));
      peer.stream(entity(1, "", "scope-id", depth, "parent-id", depth == 0 ? null : 1));
      peer.awaitStatus(DEHYDRATING, depth, 1);
    }
    peer.stream(entity(1, "deep", "scope-id", 7, "parent-id", 1));
    for (int depth = 7; depth > 0; depth--) {
      peer.awaitStatus(COMPLETE, depth, 1);
      peer.control(digest(depth, COMPLETE));
    }
    peer.awaitStatus(COMPLETE, 0, 1);
    assertThat(committed).containsExactly("deep");
  }

  @Test
  void barrierIsReleasedAndADigestMayOvertakeItsScope() throws Exception {
    PlainPeer peer = negotiate(1);
    peer.control(
        status(DEHYDRATING, 0, 1),
        digest(1, COMPLETE, COMPLETE),
        status(PENDING, 1, 2),
        words(0x5500_0000L, 1, 1));
    peer.stream(entity(1, ""));
    peer.stream(entity(1, "a", "scope-id", 1, "parent-id", 1));
    peer.awaitStatus(COMPLETE, 1, 1);
    assertThat(peer.frames).noneMatch(frame -> frame[0] == 0x55);
    peer.stream(entity(2, "b", "scope-id", 1, "parent-id", 1));
    assertThat(peer.awaitFrame(0x55)).isEqualTo(words(0x5580_0000L, 1, 1));
    peer.awaitStatus(COMPLETE, 0, 1);
    assertThat(committed).containsExactly("ab");
  }

  @Test
  void checkpointBlocksLaterEntities() throws Exception {
    PlainPeer peer = negotiate(0);
    peer.stream(entity(1, "wait"));
    peer.control(
        message(0x81, map("checkpoint-id", "9", "sequence-number", 1, "checkpoint-entity-id", 2)),
        status(FAILED, 0, 3));
    peer.awaitStatus(FAILED, 0, 3);
    peer.stream(entity(2, "later"));
    peer.awaitStatus(CHECKPOINT, 0, 2);
    gate.complete(null);
    peer.awaitStatus(COMPLETE, 0, 2);
    assertThat(committed).containsExactly("wait", "later");
  }

  @Test
  void lateStreamAndLatePendingDoNotReviveAFinishedEntity() throws Exception {
    PlainPeer peer = negotiate(0);
    peer.control(status(FAILED, 0, 1), status(PENDING, 0, 1));
    peer.awaitStatus(FAILED, 0, 1);
    peer.stream(entity(1, "late"));
    peer.stream(entity(2, "other"));
    peer.awaitStatus(COMPLETE, 0, 2);
    assertThat(committed).containsExactly("other");
  }

  @Test
  void resetStreamFailsItsEntityAlone() throws Exception {
    PlainPeer peer = negotiate(0);
    var cut = peer.begin(false, entity(1, "half", "payload-length", 8));
    peer.stream(entity(2, "whole"));
    peer.awaitStatus(COMPLETE, 0, 2);
    cut.resetStream(1);
    peer.awaitStatus(FAILED, 0, 1);
    assertThat(committed).containsExactly("whole");
  }

  @ParameterizedTest
  @CsvSource({"1, 1, false", "2, 1, true", "3, 1, true", "4, 0.6, true", "4, 0.7, false"})
  void completionModeJudgesTwoChildrenOfThree(int mode, float ratio, boolean succeeds)
      throws Exception {
    PlainPeer peer = negotiate(2);
    peer.control(status(DEHYDRATING, 0, 1));
    peer.stream(
        entity(
            1,
            "",
            "completion-policy",
            map("mode", mode, "min-success-ratio", ratio, "max-retries", 0, "on-failure", 2)));
    peer.awaitStatus(DEHYDRATING, 0, 1);
    peer.stream(entity(1, "a", "scope-id", 1, "parent-id", 1));
    peer.stream(entity(2, "b", "scope-id", 1, "parent-id", 1, "checksum", new byte[32]));
    peer.stream(entity(3, "c", "scope-id", 1, "parent-id", 1));
    peer.control(digest(1, COMPLETE, FAILED, COMPLETE));
    peer.awaitStatus(succeeds ? COMPLETE : FAILED, 0, 1);
    assertThat(committed).isEqualTo(succeeds ? List.of("ac") : List.of());
  }

  @Test
  void retriesAndTimeoutsFollowThePolicy() throws Exception {
    PlainPeer peer = negotiate(2);
    peer.stream(
        entity(
            1,
            "x",
            "completion-policy",
            map("on-failure", 3, "max-retries", 1, "retry-delay-ms", 1)));
    peer.stream(entity(2, "wait", "completion-policy", map("timeout-ms", 20)));
    peer.stream(entity(3, "x", "completion-policy", map("on-failure", 2)));
    peer.awaitThat(() -> peer.statuses(0, 1).size() == 5);
    assertThat(peer.statuses(0, 1))
        .containsExactly(PROCESSING, FAILED, RETRYING, PROCESSING, FAILED);
    peer.awaitStatus(ABANDONED, 0, 2);
    peer.awaitStatus(ABANDONED, 0, 3);
  }

  @Test
  void goAwayFinishesAcceptedWorkAndRefusesTheRest() throws Exception {
    PlainPeer peer = negotiate(0);
    peer.stream(entity(1, "wait"));
    peer.awaitStatus(PROCESSING, 0, 1);
    var closing = CompletableFuture.runAsync(server::close);
    assertThat(peer.awaitFrame(0x56)).isEqualTo(words(0x5600_0000L, 1));
    peer.begin(false, entity(2, "too late"));
    assertThat(peer.stopCode()).isEqualTo(0x05);
    gate.complete(null);
    peer.awaitStatus(COMPLETE, 0, 1);
    closing.join();
    assertThat(peer.closeCode()).isZero();
    assertThat(committed).containsExactly("wait");
  }
}

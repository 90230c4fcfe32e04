package dev.sluice.itests.pipestream;

import static dev.sluice.itests.pipestream.peer.Cbor.map;
import static dev.sluice.itests.pipestream.peer.Wire.ABANDONED;
import static dev.sluice.itests.pipestream.peer.Wire.COMPLETE;
import static dev.sluice.itests.pipestream.peer.Wire.DEHYDRATING;
import static dev.sluice.itests.pipestream.peer.Wire.FAILED;
import static dev.sluice.itests.pipestream.peer.Wire.PENDING;
import static dev.sluice.itests.pipestream.peer.Wire.PROCESSING;
import static dev.sluice.itests.pipestream.peer.Wire.SKIPPED;
import static dev.sluice.itests.pipestream.peer.Wire.capabilities;
import static dev.sluice.itests.pipestream.peer.Wire.digest;
import static dev.sluice.itests.pipestream.peer.Wire.entity;
import static dev.sluice.itests.pipestream.peer.Wire.message;
import static dev.sluice.itests.pipestream.peer.Wire.status;
import static dev.sluice.itests.pipestream.peer.Wire.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.sluice.itests.pipestream.peer.PlainPeer;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each violation that the draft gives a code gets that code. */
class ViolationsTest extends Listening {

  private static Arguments closes(
      String what, int code, byte[] offer, Consumer<PlainPeer> violation) {
    return arguments(what, code, offer, violation);
  }

  private static Arguments closes(String what, int code, int layer, byte[]... frames) {
    return closes(what, code, capabilities(layer), peer -> peer.control(frames));
  }

  private static Arguments header(String what, int code, int layer, byte[] stream) {
    return closes(what, code, capabilities(layer), peer -> peer.stream(stream));
  }

  /** Sends a parent, and waits until it is taken for one. */
  private static void parent(PlainPeer peer, long scope, long id, Long parentId) {
    peer.control(status(DEHYDRATING, scope, id));
    peer.stream(entity(id, "", "scope-id", scope, "parent-id", parentId));
    peer.awaitStatus(DEHYDRATING, scope, id);
  }

  private static void family(PlainPeer peer) {
    parent(peer, 0, 1, null);
    peer.stream(entity(1, "a", "scope-id", 1, "parent-id", 1));
    peer.awaitStatus(COMPLETE, 1, 1);
  }

  static Stream<Arguments> ofTheConnection() {
    return Stream.of(
        closes("silence", 0x02, capabilities(0, "keepalive-timeout-ms", 100), peer -> {}),
        closes("control stream reset", 0x03, capabilities(0), PlainPeer::resetControl),
        closes(
            "wrong digest",
            0x04,
            capabilities(1),
            peer -> {
              family(peer);
              byte[] digest = digest(1, COMPLETE);
              digest[71] ^= 1;
              peer.control(digest);
            }),
        closes("move not in the table", 0x05, 0, status(COMPLETE, 0, 1)),
        closes("move out of FAILED", 0x05, 0, status(FAILED, 0, 1), status(PROCESSING, 0, 1)),
        closes("UNSPECIFIED for an entity", 0x05, 0, status(0, 0, 1)),
        closes("undefined status", 0x05, 2, status(13, 0, 1)),
        closes("unknown fixed frame", 0x05, 0, words(0x5700_0000L)),
        closes("frame type below 0x50", 0x05, 0, words(0x0100_0000L)),
        closes("empty extension", 0x05, 0, words(0x5011_8000L, 1, 0, 0, 0)),
        closes(
            "GOAWAY that rises",
            0x05,
            capabilities(0),
            peer ->
                peer.control(
                    status(PENDING, 0, 1), words(0x5600_0000L, 1), words(0x5600_0000L, 2))),
        closes("second two-way stream", 0x05, capabilities(0), peer -> peer.begin(true, words(0))),
        header("header that is no CBOR", 0x05, 0, words(4, 0xFFFF_FFFFL)),
        header("reserved entity id", 0x05, 0, entity(0, "a")),
        header("data layer 4", 0x05, 0, entity(1, "a", "layer", 4)),
        closes(
            "id used twice",
            0x05,
            capabilities(0),
            peer -> Stream.of(1, 1).forEach(id -> peer.stream(entity(id, "wait")))),
        closes(
            "barrier with the wrong parent",
            0x05,
            capabilities(1),
            peer -> {
              family(peer);
              peer.control(words(0x5500_0000L, 1, 2));
            }),
        closes("frame of 16 MiB", 0x06, 0, new byte[] {(byte) 0x90, 1, 0, 0, 0}),
        header("header of 4 GiB", 0x06, 0, words(0xFFFF_FFFFL)),
        closes(
            "too many entities in a scope",
            0x06,
            capabilities(1, "max-entities-per-scope", 1),
            peer -> {
              family(peer);
              peer.stream(entity(2, "b", "scope-id", 1, "parent-id", 1));
            }),
        closes(
            "scope too deep",
            0x07,
            capabilities(1),
            peer -> {
              LongStream.rangeClosed(0, 7)
                  .forEach(depth -> parent(peer, depth, 1, depth == 0 ? null : 1L));
              peer.stream(entity(1, "a", "scope-id", 8, "parent-id", 1));
            }),
        closes(
            "status too deep",
            0x07,
            capabilities(1, "max-scope-depth", 1),
            peer -> peer.control(words(0x5011_1000L, 1, 1, 0))),
        closes(
            "id past the window",
            0x08,
            capabilities(0, "max-window-size", 4),
            peer -> peer.stream(entity(5, "a"))),
        closes(
            "ambiguous parent",
            0x09,
            capabilities(1),
            peer -> {
              parent(peer, 0, 1, null);
              parent(peer, 0, 2, null);
              parent(peer, 1, 2, 1L);
              peer.stream(entity(1, "a", "scope-id", 3, "parent-id", 2));
            }),
        header("parent that never comes", 0x09, 1, entity(1, "a", "scope-id", 1, "parent-id", 7)),
        closes("status version 2", 0x0C, 0, words(0x5021_0000L, 1, 0, 0)),
        closes("Layer 2 status at Layer 1", 0x0C, 1, status(SKIPPED, 0, 1)),
        closes("digest at Layer 0", 0x0C, 0, digest(1, COMPLETE)),
        closes("barrier at Layer 0", 0x0C, 0, words(0x5500_0000L, 1, 1)),
        header("scope at Layer 0", 0x0C, 0, entity(1, "a", "scope-id", 1)),
        closes(
            "Layer 2 without Layer 1",
            0x0C,
            capabilities(0, "layer2-resilience", true),
            peer -> peer.control(status(ABANDONED, 0, 1))),
        closes(
            "checkpoint that times out",
            0x40,
            0,
            message(
                0x81,
                map(
                    "checkpoint-id",
                    "c",
                    "sequence-number",
                    1,
                    "checkpoint-entity-id",
                    9,
                    "timeout-ms",
                    20))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("ofTheConnection")
  void violationClosesTheConnectionWithItsCode(
      String what, int code, byte[] offer, Consumer<PlainPeer> violation) throws Exception {
    PlainPeer peer = negotiate(offer);
    violation.accept(peer);
    assertThat(peer.closeCode()).as(what).isEqualTo(code);
    assertThat(committed).isEmpty();
  }

  @Test
  void capabilitiesThatCannotBeDecodedAreAnInternalError() throws Exception {
    PlainPeer peer = connect();
    peer.control(new byte[] {(byte) 0x80, 0, 0, 0, 1, (byte) 0xFF});
    assertThat(peer.closeCode()).isEqualTo(0x01);
  }

  static Stream<Arguments> ofAnEntity() {
    return Stream.of(
        arguments("wrong checksum", 0x04, entity(1, "a", "checksum", new byte[32])),
        arguments("short checksum", 0x04, entity(1, "a", "checksum", new byte[20])),
        arguments("payload past its length", 0x05, entity(1, "abc", "payload-length", 2)),
        arguments("payload too large", 0x06, entity(1, "a", "payload-length", 0xFFFF_FFFFL)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("ofAnEntity")
  void violationStopsTheStreamWithItsCodeAndSparesTheConnection(
      String what, int code, byte[] stream) throws Exception {
    PlainPeer peer = negotiate(0);
    peer.begin(false, stream);
    peer.awaitStatus(FAILED, 0, 1);
    assertThat(peer.stopCode()).as(what).isEqualTo(code);
    peer.stream(entity(2, "good"));
    peer.awaitStatus(COMPLETE, 0, 2);
    assertThat(committed).containsExactly("good");
  }

  @Test
  void shortPayloadAndOverlappingChunksFail() throws Exception {
    PlainPeer peer = negotiate(0);
    peer.stream(entity(1, "a", "payload-length", 2, "checksum", null));
    for (int index = 0; index < 2; index++) {
      peer.stream(
          entity(
              2,
              "ab",
              "chunk-info",
              map("total-chunks", 2, "chunk-index", index, "chunk-offset", index)));
    }
    LongStream.of(1, 2).forEach(id -> peer.awaitStatus(FAILED, 0, id));
    assertThat(committed).isEmpty();
  }

  @Test
  void thousandAndFirstTinyChildFailsItsParent() throws Exception {
    PlainPeer peer = negotiate(1);
    parent(peer, 0, 1, null);
    LongStream.rangeClosed(1, 1000)
        .forEach(id -> peer.stream(entity(id, "a", "scope-id", 1, "parent-id", 1)));
    peer.awaitThat(
        () ->
            LongStream.rangeClosed(1, 1000)
                .allMatch(id -> peer.statuses(1, id).contains(COMPLETE)));
    peer.begin(false, entity(1001, "a", "scope-id", 1, "parent-id", 1));
    peer.awaitStatus(FAILED, 0, 1);
    assertThat(peer.stopCode()).isEqualTo(0x06);
  }

  private PlainPeer negotiate(byte[] offer) throws Exception {
    PlainPeer peer = connect();
    peer.negotiate(offer);
    return peer;
  }
}

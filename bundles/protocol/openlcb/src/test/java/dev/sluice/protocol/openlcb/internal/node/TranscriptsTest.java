package dev.sluice.protocol.openlcb.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.GridConnect;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plays one party of a recording to our node, which stands in for the other under its alias. */
class TranscriptsTest {
  private final Simulation time = new Simulation();
  private final List<Frame> ours = new ArrayList<>();
  private final List<Frame> recorded = new ArrayList<>();
  private final List<Frame> theirs = new ArrayList<>();
  private final Simulation.Ram space = new Simulation.Ram(new byte[300]);
  private byte[] payload = {};
  private Node node;

  /** An ID under 0x1000 is its own alias. */
  private void standIn(String transcript, String role, int alias, int window) throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/transcripts/" + transcript + ".txt")) {
      for (String line : TextFiles.read(in, transcript).lines().toList()) {
        if (line.startsWith("payload ")) {
          payload = HexFormat.of().parseHex(line.substring(8));
        }
        (line.startsWith(role + " ") ? recorded : theirs)
            .addAll(new GridConnect().decode(line.getBytes(UTF_8), line.length()));
      }
    }
    node =
        time.newNode(
            alias,
            window,
            Map.of(0x10, space, 0x11, space, 0xEF, space, 0xFB, space, 0xFD, space),
            ours::add);
    time.finish(node.login());
    ours.clear();
  }

  private void play(List<Frame> frames) {
    for (Frame frame : frames) {
      node.receive(frame);
      // Longer than the wait before an early reply, where the recording has one.
      time.pass(
          frame.mti() == Mti.DATAGRAM
                  && recorded.stream().anyMatch(f -> f.toString().contains("N2030"))
              ? 600
              : 1);
    }
  }

  /** Their frames from the first that is addressed to us. */
  private List<Frame> afterLogin() {
    return theirs.stream().dropWhile(frame -> frame.destination() == 0).toList();
  }

  private static byte[] streamed(List<Frame> frames) {
    return Bytes.join(
        frames.stream()
            .filter(frame -> frame.mti() == Mti.STREAM_DATA)
            .map(frame -> Bytes.slice(frame.data(), 1, 7))
            .toArray(byte[][]::new));
  }

  private static List<String> text(List<Frame> frames, Integer... mtis) {
    return frames.stream()
        .filter(frame -> List.of(mtis).contains(frame.mti()))
        .map(Frame::toString)
        .toList();
  }

  private CompletableFuture<Boolean> read(
      int peer, int number, int did, long count, ByteArrayOutputStream into) {
    node.streams.nextDid = did;
    return new RemoteMemory(node, peer)
        .readStream(
            number,
            0,
            count,
            chunk -> {
              into.writeBytes(ByteStreams.toArray(chunk));
              return completedFuture(null);
            });
  }

  @ParameterizedTest
  @CsvSource({
    "openmrn-reads-openmrn,           client, 0xC94, 0xC54, 0x11, 0x50, 2048, 2200",
    "read-from-openmrn,               script, 0x123, 0xC54, 0x10, 0x42, 64,   4294967295",
    "read-from-openmrn-exact-windows, script, 0x123, 0xC54, 0x10, 0x42, 64,   128",
    "read-from-openmrn-count-zero,    script, 0x123, 0xC54, 0x10, 0x42, 64,   0",
    "openmrn-as-destination,          client, 0xC94, 0x123, 0xFD, 0x50, 64,   4294967295",
    "read-from-clib,                  script, 0x123, 0xC21, 0xFD, 0x42, 64,   150",
    "openmrn-reads-clib-hangs,        client, 0xC94, 0xC21, 0xFD, 0x50, 256,  300"
  })
  void weRead(
      String transcript,
      String role,
      int alias,
      int peer,
      int number,
      int did,
      int window,
      long count)
      throws IOException {
    standIn(transcript, role, alias, window);
    var data = new ByteArrayOutputStream();
    CompletableFuture<Boolean> counted = read(peer, number, did, count, data);
    play(afterLogin());
    assertThat(counted).isCompletedWithValue(true);
    assertThat(data.toByteArray()).isEqualTo(payload);
    assertThat(text(ours, Mti.DATAGRAM, Mti.STREAM_REPLY))
        .isEqualTo(text(recorded, Mti.DATAGRAM, Mti.STREAM_REPLY));
    assertThat(text(ours, Mti.STREAM_PROCEED)).hasSameSizeAs(text(recorded, Mti.STREAM_PROCEED));
  }

  @ParameterizedTest
  @CsvSource({
    "openmrn-reads-openmrn,           server,  0xC54, 0",
    "read-from-openmrn,               openmrn, 0xC54, 0",
    "read-from-openmrn-exact-windows, openmrn, 0xC54, 1",
    "openmrn-as-destination,          script,  0x123, 7",
    "read-from-clib,                  clib,    0xC21, 0",
    "openmrn-reads-clib-hangs,        clib,    0xC21, 0"
  })
  void weAreRead(String transcript, String role, int alias, int sid) throws IOException {
    standIn(transcript, role, alias, 2048);
    space.content = payload;
    node.streams.nextSid = sid;
    play(theirs);
    assertThat(streamed(ours)).isEqualTo(payload);
    assertThat(text(ours, Mti.STREAM_COMPLETE))
        .singleElement()
        .asString()
        .endsWith("%08X;".formatted(payload.length));
  }

  @ParameterizedTest
  @CsvSource({"openmrn-writes-bootloader, 0xC94, 0x55", "java-writes-bootloader, 0x20C, 4"})
  void weLoadTheBootloader(String transcript, int alias, int sid) throws IOException {
    standIn(transcript, "client", alias, 2048);
    node.streams.nextSid = sid;
    CompletableFuture<Void> loaded =
        node.client().firmware(NodeId.parse("03.00.00.00.0B.07"), payload, Progress.NONE);
    // We look a node up by Verify, where one recorded loader used an alias enquiry.
    node.receive(new Frame(0x1917_0B37, Bytes.field(0x0300_0000_0B07L, 6)));
    play(theirs.subList(7, theirs.size()));
    // The recordings end before the node boots.
    assertThat(loaded).isNotDone();
    play(List.of(new Frame(0x1910_0B37, Bytes.field(0x0300_0000_0B07L, 6))));
    play(
        new Message(Mti.PROTOCOL_REPLY, 0xB37, alias, Bytes.field(Protocols.FIRMWARE, 3)).frames());
    assertThat(loaded).isCompleted();
    assertThat(text(ours, Mti.DATAGRAM, Mti.STREAM_DATA))
        .isEqualTo(text(recorded, Mti.DATAGRAM, Mti.STREAM_DATA));
  }

  @ParameterizedTest
  @CsvSource({
    "openmrn-writes-bootloader, boot, 0xB37, 0x5A",
    "java-writes-bootloader,    boot, 0xB37, 0x5A",
    "write-to-clib,             clib, 0xC21, 0"
  })
  void weAreWritten(String transcript, String role, int alias, int did) throws IOException {
    standIn(transcript, role, alias, 64);
    space.content = new byte[payload.length];
    node.streams.nextDid = did;
    play(theirs);
    assertThat(space.content).isEqualTo(payload);
    assertThat(text(ours, Mti.STREAM_REPLY)).isEqualTo(text(recorded, Mti.STREAM_REPLY));
  }

  @Test
  void weWriteToOpenLcbCLib() throws IOException {
    standIn("write-to-clib", "script", 0x123, 64);
    node.streams.nextSid = 4;
    CompletableFuture<Void> written =
        new RemoteMemory(node, 0xC21).writeStream(0xFD, 0, payload, Progress.NONE);
    play(theirs);
    assertThat(written).isCompleted();
    assertThat(text(ours, Mti.STREAM_DATA, Mti.STREAM_COMPLETE))
        .isEqualTo(text(recorded, Mti.STREAM_DATA, Mti.STREAM_COMPLETE));
  }

  @Test
  void neitherSideOfTheRecordedDeadlockWaitsForUs() throws IOException {
    standIn("openmrn-writes-clib-times-out", "clib", 0xC21, 64);
    play(theirs);
    time.pass(600);
    assertThat(text(ours, Mti.DATAGRAM).get(0)).contains("N203000000000FB55");

    var loader = new TranscriptsTest();
    loader.standIn("openmrn-writes-clib-times-out", "client", 0xC94, 64);
    new RemoteMemory(loader.node, 0xC21).writeStream(0xFB, 0, new byte[1], Progress.NONE);
    loader.play(loader.afterLogin());
    assertThat(text(loader.ours, Mti.STREAM_INITIATE)).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "openmrn-refuses-accept-0000, 0x10, (2000)",
    "openmrn-proceed-too-early, 0x11, (1040)",
    "openmrn-refusals, 0x10, (1041)"
  })
  void aReadThatOpenMrnDoesNotFinishFails(String transcript, int number, String reason)
      throws IOException {
    standIn(transcript, "script", 0x123, 64);
    CompletableFuture<Boolean> read =
        read(0xC54, number, 0x42, LccNode.TO_THE_END, new ByteArrayOutputStream());
    play(theirs);
    assertThatThrownBy(() -> time.finish(read)).hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource({
    "openmrn-refuses-accept-0000, 3, 64",
    "openmrn-proceed-too-early, 0, 128",
    "read-from-openmrn-count-zero, 2, 64"
  })
  void weServeWhatOpenMrnDidNot(String transcript, int sid, int sent) throws IOException {
    standIn(transcript, "openmrn", 0xC54, 2048);
    node.streams.nextSid = sid;
    play(theirs);
    assertThat(streamed(ours)).hasSize(sent);
  }

  @Test
  void unannouncedStreamsOpenInBothRoles() throws IOException {
    standIn("clib-unannounced-uid", "clib", 0xC21, 256);
    node.streams.nextDid = 1;
    play(theirs);
    assertThat(ours).hasToString(recorded.toString());
    assertThat(time.received.get(0).getNow(null)).isEmpty();

    var source = new TranscriptsTest();
    source.standIn("clib-unannounced-uid", "script", 0x123, 1024);
    source.node.streams.nextSid = 5;
    CompletableFuture<Void> opened =
        source
            .node
            .streams
            .prepare(0xC21, ByteStreams.of(Metadata.named("empty"), payload))
            .initiate(Streams.NO_ID, Optional.of(Simulation.CONTENT));
    source.play(source.theirs);
    assertThat(opened).isCompleted();
    assertThat(text(source.ours, Mti.STREAM_INITIATE))
        .isEqualTo(text(source.recorded, Mti.STREAM_INITIATE));
  }

  @ParameterizedTest
  @CsvSource({"openmrn-basics, openmrn, 0xC54", "clib-basics, clib, 0xC21"})
  void weAnswerWhatTheyAnswered(String transcript, String role, int alias) throws IOException {
    standIn(transcript, role, alias, 64);
    play(theirs);
    Integer[] replies = {Mti.DATAGRAM_OK, Mti.DATAGRAM_REJECTED};
    // OpenMRN rejects Lock, which we grant.
    recorded.replaceAll(
        frame ->
            frame.toString().equals(":X19A48C54N01231041;")
                ? new Frame(0x19A2_8C54, Bytes.of(0x01, 0x23, Datagrams.REPLY_PENDING))
                : frame);
    assertThat(text(ours, replies)).isEqualTo(text(recorded, replies));
    assertThat(ours.stream().map(Frame::mti).toList())
        .containsAll(
            recorded.stream()
                .map(Frame::mti)
                .filter(mti -> mti != 0 && mti != Mti.INITIALIZED)
                .toList());
  }

  @Test
  void weUnderstandWhatTheyAnswered() throws IOException {
    standIn("openmrn-basics", "script", 0x123, 64);
    play(theirs.subList(0, 12));
    CompletableFuture<NodeInfo> info = node.client().describe(NodeId.parse("03.00.00.00.05.01"));
    CompletableFuture<Boolean> streams = new RemoteMemory(node, 0xC54).offersStreams();
    play(theirs.subList(12, theirs.size()));
    assertThat(info.getNow(null))
        .extracting(NodeInfo::manufacturer, NodeInfo::name)
        .containsExactly("OpenMRN", "peer");
    assertThat(streams).isCompletedWithValue(true);

    var other = new TranscriptsTest();
    other.standIn("clib-basics", "script", 0x123, 64);
    CompletableFuture<OptionalLong> end =
        new RemoteMemory(other.node, 0xC21).extent(0xFD).thenApply(RemoteMemory.Extent::end);
    other.play(other.afterLogin());
    assertThat(end.getNow(null)).hasValue(0x201);
  }

  @Test
  void weGiveUpAnAliasAsOpenMrnDoes() throws IOException {
    standIn("openmrn-alias-collision", "openmrn", 0xC54, 64);
    play(theirs);
    time.finish(node.link.ready());
    assertThat(ours.get(1).header()).isEqualTo(recorded.get(1).header());
    assertThat(ours)
        .anyMatch(frame -> frame.isControl(Frame.MAP_DEFINITION) && frame.source() != 0xC54);
  }
}

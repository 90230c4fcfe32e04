package dev.sluice.itests.openlcb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.transport.socket.NioSockets;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openlcb.NodeID;
import org.openlcb.can.CanInterface;
import org.openlcb.can.impl.GridConnectInput;
import org.openlcb.can.impl.GridConnectOutput;
import org.openlcb.cdi.cmd.BackupConfig;
import org.openlcb.cdi.impl.ConfigRepresentation;

/** The commands that change a node, against one whose settings lie in two spaces. */
@Tag("interop")
class SettingsTest {
  private static final String NODE = "02.01.0D.00.00.01";
  private static final String CDI =
      """
      <?xml version="1.0"?>
      <cdi>
        <segment space="251" origin="1">
          <name>User Identification</name>
          <string size="16"><name>Node Name</name></string>
        </segment>
        <!-- Neither this segment nor its event has a name. -->
        <segment space="253" origin="4">
          <group replication="2" offset="2">
            <name>Line</name>
            <int size="2"><name>Mode</name>
              <map><relation><property>7</property><value>Pulse</value></relation></map>
            </int>
            <eventid/>
          </group>
        </segment>
      </cdi>
      \0""";

  private final byte[] original = new byte[40];
  @TempDir Path folder;
  private Path config;
  private Path user;
  private Sluice sluice;
  private LccNode node;
  private HostPort hub;

  @BeforeEach
  void startNode() throws IOException {
    Arrays.fill(original, (byte) 1);
    config = Files.write(folder.resolve("config"), original);
    user = Files.write(folder.resolve("user"), Arrays.copyOf("\2a=b ü".getBytes(UTF_8), 17));
    node =
        LccNode.builder()
            .id(NodeId.parse(NODE))
            .name("East Yard")
            .space(0xFF, () -> CDI.getBytes(UTF_8))
            .space(0xFD, MemorySpace.file(config))
            .space(0xFB, MemorySpace.file(user))
            .space(0xEF, MemorySpace.file(folder.resolve("flash")))
            .listen(new NioSockets(), HostPort.parse("0"))
            .start();
    hub = node.hub().orElseThrow();
    sluice = new Sluice(folder);
  }

  @AfterEach
  void stop() {
    sluice.close();
    node.close();
  }

  private Run lcc(String... words) {
    return sluice.run(
        Stream.of(List.of("lcc"), List.of(words), List.of("--connect", hub.toString()))
            .flatMap(List::stream)
            .toArray(String[]::new));
  }

  @Test
  void backupIsWhatJmrisLibraryWritesAndUndoesASet() throws IOException {
    String backup = lcc("backup", "east yard").expectExit(0).output();
    assertThat(backup).contains("# node=" + NODE, "# model=Gateway", "# software=1");
    assertThat(backup.replaceAll("(?m)^#.*\n", "")).isEqualTo(libraryBackup());

    String mode =
        backup
            .lines()
            .filter(line -> line.contains("Line(1).Mode"))
            .findAny()
            .orElseThrow()
            .split("=", 2)[0];
    lcc("set", NODE, mode, "pulse").expectExit(0);
    assertThat(lcc("get", "02:01:0d:00:00:01", mode).expectExit(0).output()).isEqualTo("7\n");

    Files.writeString(folder.resolve("other.txt"), backup.replace("=Gateway", "=Signal"));
    assertThat(lcc("restore", NODE, "other.txt").expectExit(2).messages()).contains("Signal");
    Files.writeString(folder.resolve("twin.txt"), backup.replace(NODE, "02.01.0D.00.00.09"));
    assertThat(lcc("restore", NODE, "twin.txt").expectExit(2).messages()).contains("--replacement");
    assertThat(Files.readAllBytes(config)).isNotEqualTo(original);
    assertThat(lcc("restore", NODE, "twin.txt", "--replacement").expectExit(0).messages())
        .contains("changed 1 of 5");
    assertThat(config).hasBinaryContent(original);
  }

  @Test
  void erasedTextInABackupByJmrisLibraryIsRestoredAsEmpty() throws IOException {
    byte[] named = Files.readAllBytes(user);
    byte[] erased = named.clone();
    Arrays.fill(erased, 1, erased.length, (byte) 0xFF);
    Files.write(user, erased);
    assertThat(libraryBackup()).contains("Node Name=" + "\uFFFD".repeat(16) + "\n");

    Files.write(user, named);
    assertThat(lcc("restore", NODE, "jmri.txt").expectExit(0).messages())
        .contains("changed 1 of 5", "does not allow 2 of the values, such as seg5.Line(0).Mode");
    assertThat(user).hasBinaryContent(Arrays.copyOf(new byte[] {2}, 17));
  }

  @Test
  void textIsRestoredButNeverWrittenRawAndRawBytesAreSavedFirst() throws IOException {
    Files.writeString(
        folder.resolve("config.txt"),
        "User Identification.Node Name=East yard\r\n",
        StandardCharsets.UTF_16);
    assertThat(lcc("write", NODE, "config.txt").expectExit(1).messages()).contains("lcc restore");
    assertThat(
            sluice
                .run("pipe", "config.txt", "openlcb://" + hub + "/" + NODE + "/FD")
                .expectExit(1)
                .messages())
        .contains("lcc restore");
    assertThat(config).hasBinaryContent(original);
    lcc("restore", NODE, "config.txt").expectExit(0);
    assertThat(user).hasBinaryContent(Arrays.copyOf("\2East yard".getBytes(UTF_8), 17));

    Files.write(folder.resolve("short.bin"), new byte[10]);
    String messages = lcc("write", NODE, "short.bin").expectExit(0).messages();
    assertThat(messages).contains("shorter than the space", "saved the old content as ");
    assertThat(Path.of(messages.replaceAll("(?s).*old content as ([^\n]*).*", "$1")))
        .hasBinaryContent(Arrays.copyOf(original, 10));
  }

  @Test
  void listMarksTheUpgradeStateAndADuplicateId() throws IOException {
    try (var bus = new Socket(InetAddress.getLoopbackAddress(), hub.port())) {
      var frames = new BufferedReader(new InputStreamReader(bus.getInputStream(), UTF_8));
      bus.getOutputStream().write(":X19490123N;".getBytes(UTF_8));
      String alias =
          frames
              .lines()
              .filter(line -> line.startsWith(":X19170"))
              .findFirst()
              .orElseThrow()
              .substring(7, 10);
      bus.getOutputStream().write((":X1A" + alias + "123N20A1EF;").getBytes(UTF_8));
      assertThat(lcc("nodes").expectExit(0).output()).contains("[upgrade state");
    }
    try (LccNode twin = LccNode.builder().id(node.id()).connect(new NioSockets(), hub).start()) {
      assertThat(lcc("nodes").expectExit(0).output().lines())
          .hasSize(2)
          .allMatch(line -> line.contains("[duplicate ID]"));
      assertThat(lcc("reboot", twin.id().toString()).expectExit(1).messages()).contains("2 boards");
    }
  }

  private String libraryBackup() throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), hub.port())) {
      var can =
          new CanInterface(
              new NodeID("02.01.0D.00.00.02"),
              new GridConnectOutput(socket.getOutputStream(), () -> {}));
      var unused =
          new GridConnectInput(
              new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)),
              can.frameInput(),
              () -> {});
      var target = new NodeID(NODE);
      await()
          .until(
              () ->
                  can.getInterface().getNodeStore().getNodeMemos().stream()
                      .anyMatch(memo -> memo.getNodeID().equals(target)));
      ConfigRepresentation settings = can.getInterface().getConfigForNode(target);
      var loaded = new AtomicBoolean();
      settings.addPropertyChangeListener(
          event ->
              loaded.compareAndSet(
                  false,
                  event.getPropertyName().equals(ConfigRepresentation.UPDATE_CACHE_COMPLETE)));
      await().atMost(Duration.ofMinutes(1)).untilTrue(loaded);
      Path file = folder.resolve("jmri.txt");
      BackupConfig.writeConfigToFile(file.toString(), settings);
      can.dispose();
      return Files.readString(file);
    }
  }
}

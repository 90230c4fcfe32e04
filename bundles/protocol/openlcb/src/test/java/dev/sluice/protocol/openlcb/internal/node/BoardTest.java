package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.LccNode;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** What is reported as done to a board is done, also on a bus that loses frames. */
class BoardTest {
  private static final byte[] NEW = Bytes.slice(Simulation.noise(301), 0, 300);

  private final Simulation time = new Simulation();
  private final Simulation.Bus bus = time.new Bus();
  private final Client client = bus.node(1, 2048, Map.of()).client();
  private final Board board = new Board(bus, 0x100);
  private final List<byte[]> kept = new ArrayList<>();

  private boolean write(long address, byte[] data) {
    Client.Keeper keeper =
        (at, old) -> {
          kept.add(old);
          return completedFuture(Path.of("old.bin"));
        };
    return time.finish(
        client.write(Board.ID, 0xFD, address, data, Optional.of(keeper), Progress.NONE));
  }

  private byte[] read() {
    return time.finish(
        client.fetch(Board.ID, 0xFD, LccNode.FROM_THE_START, LccNode.TO_THE_END, Progress.NONE));
  }

  private void firmware(byte[] image) {
    time.finish(client.firmware(Board.ID, image, Progress.NONE));
  }

  private void loseFrame(int number) {
    var seen = new AtomicInteger();
    bus.loses = frame -> seen.getAndIncrement() == number;
  }

  @Test
  void writeSavesTheOldContentAndTakesEffectWithoutARestart() {
    assertThat(write(0, NEW)).isTrue();
    assertThat(kept).containsExactly(Simulation.noise(300));
    assertThat(board.active).isEqualTo(NEW);
    assertThat(board.boots).isZero();
    time.finish(client.reboot(Board.ID));
    assertThat(board.boots).isOne();
  }

  @Test
  void writeOutlastsTheLossOfAnyOneFrame() {
    bus.log.clear();
    write(0, NEW);
    for (int lost = 0; lost < bus.log.size(); lost++) {
      var run = new BoardTest();
      run.loseFrame(lost);
      assertThat(run.write(0, NEW)).isTrue();
      assertThat(run.board.active).as("without frame %d", lost).isEqualTo(NEW);
      assertThat(run.kept).as("without frame %d", lost).containsExactly(Simulation.noise(300));
    }
  }

  @Property(seed = "19", tries = 100)
  void writeOnALossyBusIsWholeOrSaysThatItIsNot(@ForAll long seed) {
    var run = new BoardTest();
    var random = new Random(seed);
    run.bus.loses = frame -> random.nextInt(60) == 0;
    try {
      run.write(0, NEW);
      assertThat(run.board.active).isEqualTo(NEW);
    } catch (StreamException failure) {
      if (!Arrays.equals(run.board.config, Simulation.noise(300))) {
        assertThat(failure).hasMessageMatching(".*(half written|until a reboot).*");
      }
    }
  }

  @Test
  void writeThatBreaksOffSaysWhatToDoAndIsNotTakenUp() {
    bus.loses = frame -> board.config[100] == NEW[100];
    assertThatThrownBy(() -> write(0, NEW)).hasMessageContainingAll("half written", "old.bin");
    assertThat(board.active).isEqualTo(Simulation.noise(300));
  }

  @Test
  void lowestAddressAndAShortSpaceAreHonoured() {
    board.lowest = 128;
    board.declared = 301;
    assertThatThrownBy(() -> write(0, NEW)).hasMessageContaining("begins at address 128");
    var warnings = new ArrayList<String>();
    Logger log = Logger.getLogger(Reading.class.getName());
    log.setLevel(Level.WARNING);
    log.setFilter(entry -> !warnings.add(entry.getMessage()));
    write(LccNode.FROM_THE_START, NEW);
    assertThat(read()).isEqualTo(NEW);
    log.setFilter(null);
    assertThat(warnings).singleElement().asString().contains("only 300 of the 301 bytes");
  }

  @Test
  void firmwareThatDoesNotBootFailsAndAGoodOneMendsThat() {
    assertThatThrownBy(() -> firmware(Bytes.slice(Board.image(2), 0, 400)))
        .hasMessageContaining("still in its upgrade state");
    assertThat(time.finish(client.isUpgrading(Board.ID))).isTrue();

    firmware(Board.image(2));
    assertThat(time.finish(client.isUpgrading(Board.ID))).isFalse();
    assertThat(time.finish(client.describe(Board.ID)).software()).isEqualTo("v2");
  }

  @Test
  void afterAnyOneLostFrameFirmwareSucceedsJustIfTheBoardRunsIt() {
    bus.log.clear();
    firmware(Board.image(2));
    int failures = 0;
    for (int lost = 0; lost < bus.log.size(); lost++) {
      var run = new BoardTest();
      run.loseFrame(lost);
      try {
        run.firmware(Board.image(2));
        assertThat(run.board.upgrading).as("without frame %d", lost).isFalse();
        assertThat(run.time.finish(run.client.describe(Board.ID)).software()).isEqualTo("v2");
      } catch (StreamException failure) {
        assertThat(failure).as("without frame %d", lost).hasMessageContaining("upgrade state");
        assertThat(run.board.upgrading).as("without frame %d", lost).isTrue();
        failures++;
      }
    }
    assertThat(failures).isBetween(1, bus.log.size() - 1);
  }

  @Test
  void twoBoardsWithOneIdAreBothListedAndRefused() {
    time.finish(client.requireSole(Board.ID));
    var unused = new Board(bus, 0x200);
    assertThat(time.finish(client.nodes()))
        .extracting(NodeInfo::id)
        .containsExactly(Board.ID, Board.ID);
    assertThatThrownBy(() -> time.finish(client.requireSole(Board.ID)))
        .hasMessageContaining("2 boards");
  }
}

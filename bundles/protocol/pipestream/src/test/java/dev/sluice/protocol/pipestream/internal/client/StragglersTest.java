package dev.sluice.protocol.pipestream.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.transport.HostPort;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Under simulated time, in which a part usually takes one second. */
class StragglersTest {
  private final Stragglers stragglers = new Stragglers();
  private final Peer quick = peer("quick");
  private final Peer suspect = peer("suspect");
  private final Stragglers.Run part = new Stragglers.Run();
  private int moves;

  @BeforeEach
  void giveBothAPart() {
    stragglers.begun(part, suspect, () -> moves++, at(0));
    runOne(quick, 0);
  }

  @Test
  void overtakenWorkerLosesItsPartAndRests() {
    stragglers.check(at(2));
    assertThat(moves).isZero();
    stragglers.check(at(4));
    assertThat(moves).isOne();
    assertThat(stragglers.isResting(suspect, at(80))).isTrue();
    assertThat(stragglers.isResting(suspect, at(90))).isFalse();
  }

  @Test
  void workerThatFinishesALaterPartInGoodTimeKeepsItsSlowOne() {
    stragglers.check(at(1));
    runOne(suspect, 1);
    stragglers.check(at(100));
    assertThat(moves).isZero();
  }

  @Test
  void partThatIsSlowEverywhereMovesOnceAndClearsItsFirstWorker() {
    stragglers.check(at(4));
    stragglers.ended(part, suspect, false, at(4));
    stragglers.begun(part, quick, () -> moves++, at(4));
    runOne(suspect, 5);
    stragglers.check(at(13));
    assertThat(moves).isOne();
    assertThat(stragglers.isResting(suspect, at(13))).isFalse();
  }

  private void runOne(Peer peer, int second) {
    var run = new Stragglers.Run();
    stragglers.begun(run, peer, () -> moves++, at(second));
    stragglers.ended(run, peer, true, at(second + 1));
  }

  private static long at(int second) {
    return Duration.ofSeconds(second).toNanos();
  }

  private static Peer peer(String name) {
    return new Peer(null, null, name, () -> HostPort.parse("1"));
  }
}

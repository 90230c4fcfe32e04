package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import java.time.Duration;

/** Sends heartbeats, and gives up on a peer that is silent for three keepalive periods (5.1.4). */
final class Liveness {
  // Counting checks rather than reading a clock excuses the peer while this process is paused.
  private static final int CHECKS_PER_PERIOD = 2;
  private static final int MAX_SILENT_CHECKS = 3 * CHECKS_PER_PERIOD;

  private int silentChecks;
  private boolean sent;

  void onHeard() {
    silentChecks = 0;
  }

  void onSent() {
    sent = true;
  }

  void check(Connection connection, Session session) {
    Duration period = connection.agreed().keepalive();
    // A plain peer need send no heartbeats, so its silence counts only while no work is under way.
    boolean excused =
        !connection.peer().sendsHeartbeats()
            && (session.receiver().isWorking() || session.sender().hasOpenEntities());
    silentChecks = excused ? 0 : silentChecks + 1;
    if (silentChecks > MAX_SILENT_CHECKS) {
      throw ErrorCode.IDLE_TIMEOUT.because(
          "no answer for " + period.multipliedBy(3).toMillis() / 1000.0 + " s");
    }
    if (!sent) {
      connection.send(Frame.StatusFrame.HEARTBEAT);
    }
    sent = false;
    connection.schedule(() -> check(connection, session), period.dividedBy(CHECKS_PER_PERIOD));
  }
}

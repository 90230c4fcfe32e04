package dev.sluice.engine.internal.flow;

import dev.sluice.api.step.Attempt;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** What a step may know and do of the attempt in which it runs. */
record StepAttempt(Rules rules, Execution execution) implements Attempt {
  /** What holds for one step in each attempt. */
  record Rules(int lanes, Optional<Duration> timeout, int retries, boolean mayReject) {}

  @Override
  public int lanes() {
    return rules.lanes();
  }

  @Override
  public Optional<Duration> timeout() {
    return rules.timeout();
  }

  @Override
  public int retries() {
    return rules.retries();
  }

  @Override
  public boolean mayReject() {
    return rules.mayReject();
  }

  @Override
  public void offTheClock(Runnable work) {
    execution.clock.hold();
    try {
      work.run();
    } finally {
      execution.clock.release();
    }
  }

  @Override
  public void reject(Metadata input, Payload records, List<String> reasons) {
    if (!execution.isCancelled()) {
      execution.ledger.rejects.add(input, records).ifPresent(execution.report()::rejected);
      reasons.forEach(execution.report()::missing);
    }
  }
}

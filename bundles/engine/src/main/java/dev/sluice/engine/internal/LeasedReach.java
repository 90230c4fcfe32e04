package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.stream.Stored;
import dev.sluice.engine.internal.plugin.Lease;
import java.io.IOException;

/** A reach that keeps its connector until it is closed. */
record LeasedReach(Reach reach, Lease<?> lease) implements Reach {
  @Override
  public String prefix() {
    return reach.prefix();
  }

  @Override
  public Stored find(String location, String version, long length) throws IOException {
    return reach.find(location, version, length);
  }

  @Override
  public void close() {
    try (lease) {
      reach.close();
    }
  }
}

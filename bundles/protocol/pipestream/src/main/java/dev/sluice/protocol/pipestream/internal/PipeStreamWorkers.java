package dev.sluice.protocol.pipestream.internal;

import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Workers;
import dev.sluice.protocol.pipestream.internal.client.Fleet;
import dev.sluice.protocol.pipestream.internal.client.WorkerPool;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Gives the engine its workers. */
@Component
public final class PipeStreamWorkers implements Workers {
  private final Hub hub;

  @Activate
  public PipeStreamWorkers(@Reference Hub hub) {
    this.hub = hub;
  }

  @Override
  public Pool pool(PipelineSpec job) {
    Fleet fleet = hub.fleet(job.workers(), job.base());
    boolean own =
        job.remoteSteps().isEmpty()
            && fleet.lists().isEmpty()
            && fleet.named().stream().allMatch(peer -> peer.name().equals(Hub.LOCAL));
    return new WorkerPool(
        job,
        fleet,
        envelope -> own ? hub.pass().addTo(envelope, job) : envelope,
        hub.node().providers());
  }
}

package dev.sluice.protocol.pipestream.internal;

import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Workers;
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
    return new WorkerPool(
        job, job.workers().stream().map(hub::worker).distinct().toList(), hub.node().toolkit());
  }
}

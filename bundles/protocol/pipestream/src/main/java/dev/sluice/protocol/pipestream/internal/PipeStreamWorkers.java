package dev.sluice.protocol.pipestream.internal;

import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Workers;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.client.WorkerPool;
import java.util.List;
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
    List<Peer> peers = job.workers().stream().map(hub::worker).distinct().toList();
    boolean own =
        job.remoteSteps().isEmpty()
            && peers.stream().allMatch(peer -> peer.name().equals(Hub.LOCAL));
    return new WorkerPool(
        job,
        peers,
        envelope -> own ? hub.pass().addTo(envelope, job) : envelope,
        hub.node().toolkit());
  }
}

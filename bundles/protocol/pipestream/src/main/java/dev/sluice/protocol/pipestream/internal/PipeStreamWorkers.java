package dev.sluice.protocol.pipestream.internal;

import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Launcher;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Workers;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.pipestream.internal.client.Fleet;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.client.WorkerPool;
import dev.sluice.protocol.pipestream.internal.server.Inlets;
import dev.sluice.protocol.pipestream.internal.server.Offer;
import dev.sluice.protocol.pipestream.internal.server.Reaches;
import dev.sluice.protocol.pipestream.internal.server.Server;
import dev.sluice.protocol.pipestream.internal.server.Worker;
import dev.sluice.protocol.pipestream.internal.transfer.OwnerPass;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Gives the engine its workers. */
@Component
public final class PipeStreamWorkers implements Workers {
  /** Its one caller has gone by the time that it closes. */
  private static final Settings FOR_ONE_JOB = Settings.of(Map.of("drain", "100ms"));

  private final Hub hub;
  private final Engine engine;

  @Reference(cardinality = OPTIONAL, policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Launcher launcher;

  @Activate
  public PipeStreamWorkers(@Reference Hub hub, @Reference Engine engine) {
    this.hub = hub;
    this.engine = engine;
  }

  @Override
  public Pool pool(PipelineSpec job) {
    Fleet standing =
        hub.fleet(
            job.workers().stream().filter(worker -> !Launcher.starts(worker)).toList(), job.base());
    var named = new ArrayList<>(standing.named());
    launches(job).forEach(launch -> named.add(new Peer(hub.node(), launch)));
    boolean owner = job.remoteSteps().isEmpty();
    return new WorkerPool(
        job,
        new Fleet(named, standing.lists()),
        peer ->
            peer.isLaunched()
                ? Optional.of(envelope -> OwnerPass.withJobs(envelope, job))
                : owner && peer.name().equals(Hub.LOCAL)
                    ? Optional.of(envelope -> hub.pass().addTo(envelope, job))
                    : Optional.empty(),
        hub.node().providers());
  }

  @Override
  public Service serve(HostPort address, Path folder) throws IOException {
    var worker =
        new Worker(
            engine,
            Map.of(),
            List.of(),
            folder,
            OwnerPass.ofEveryCaller(folder),
            Reaches.of(engine, List.of(), folder));
    return new Server(
        hub.node(),
        FOR_ONE_JOB,
        address,
        new Offer(new Inlets(), Optional.of(worker), Optional.empty(), Optional.empty()));
  }

  private List<Launcher.Launch> launches(PipelineSpec job) {
    if (job.workers().stream().noneMatch(Launcher::starts)) {
      return List.of();
    }
    return Optional.ofNullable(launcher)
        .orElseThrow(
            () ->
                new ConfigurationException(
                    "the bundle sluice-workers-launch is not installed, so no worker can be started",
                    "workers"))
        .prepare(job);
  }
}

package dev.sluice.workers.launch.internal;

import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.route.Launcher;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Gives PipeStream the workers {@code ssh:}, {@code slurm:} and {@code launch:}. */
@Component
public final class ShellLauncher implements Launcher {
  /** Enough for a worker's commands to finish, and for a new one to record its classes. */
  private static final Duration FAREWELL = Duration.ofSeconds(10);

  private final BundleContext context;
  private final Home home;
  private final CertificateAuthority authority;
  private final Reaper reaper = new Reaper();

  /** Each with what completes once it has gone. */
  private final Map<Relaunching, CompletableFuture<Void>> open = new ConcurrentHashMap<>();

  @Activate
  public ShellLauncher(
      BundleContext context,
      @Reference Home home,
      @Reference(policyOption = ReferencePolicyOption.GREEDY) CertificateAuthority authority) {
    this.context = context;
    this.home = home;
    this.authority = authority;
  }

  @Override
  public List<Launch> prepare(PipelineSpec job) {
    if (job.deferral()) {
      throw new ConfigurationException(
          "a worker that the job starts cannot keep claims; use rejects in place of defer",
          "workers");
    }
    List<Way> ways =
        Way.all(job.workers().stream().filter(Launcher::starts).toList(), System::getenv);
    var cargo =
        new Cargo(
            Shipment.of(context, home, job), new JobKeys(authority, home.data().resolve("launch")));
    var left = new AtomicInteger(ways.size());
    var launches = new ArrayList<Launch>();
    for (Way way : ways) {
      var launch =
          new Relaunching(
              way.name(), cargo.keys(), () -> new Session(way, job.base(), cargo, reaper));
      open.put(
          launch,
          launch
              .closed()
              .thenRun(
                  () -> {
                    if (left.decrementAndGet() == 0) {
                      cargo.keys().close();
                    }
                    open.remove(launch);
                  }));
      launches.add(launch);
    }
    return launches;
  }

  @Deactivate
  void close() {
    open.keySet().forEach(Relaunching::close);
    Async.all(List.copyOf(open.values()))
        .completeOnTimeout(null, FAREWELL.toSeconds(), TimeUnit.SECONDS)
        .join();
    reaper.close();
  }
}

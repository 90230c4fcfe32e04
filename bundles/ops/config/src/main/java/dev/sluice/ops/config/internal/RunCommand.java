package dev.sluice.ops.config.internal;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Problem;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.condition.Condition;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code sluice run}: applies a gateway file, and again each time it is saved. */
@Component(
    service = Callable.class,
    property = {"sluice.command=run", "sluice.bundles=live"})
@Command(name = "run", description = "Run the services and routes of a gateway file until stopped.")
public final class RunCommand implements Callable<Integer> {
  private static final Logger LOG = System.getLogger(RunCommand.class.getName());
  private static final Duration POLL = Duration.ofMillis(250);

  /** Holds while this command runs a gateway. The shell opens its socket on it. */
  private static final Map<String, String> RUNNING = Map.of(Condition.CONDITION_ID, "sluice.run");

  private final BundleContext context;
  private final Gateway gateway;
  private final Entries entries;

  @Parameters(paramLabel = "FILE", description = "The gateway file.")
  Path file;

  @Activate
  public RunCommand(BundleContext context, @Reference Gateway gateway, @Reference Entries entries) {
    this.context = context;
    this.gateway = gateway;
    this.entries = entries;
  }

  @Override
  public Integer call() throws IOException {
    try {
      String applied = stamp();
      GatewayFile first = apply();
      context.registerService(
          Condition.class, Condition.INSTANCE, FrameworkUtil.asDictionary(RUNNING));
      LOG.log(Level.INFO, "gateway ready" + addresses() + ", with " + first.summary());
      follow(applied);
    } catch (InterruptedException signal) {
      LOG.log(Level.INFO, "finishing the streams under way");
    } finally {
      entries.close();
      gateway.drain();
    }
    return 0;
  }

  /** Reloads a file once it has looked the same twice, since an editor may save in pieces. */
  private void follow(String first) throws InterruptedException {
    String applied = first;
    String seen = first;
    while (true) {
      Thread.sleep(POLL.toMillis());
      String now = stamp();
      if (now.equals(seen) && !now.equals(applied)) {
        applied = now;
        reload();
      }
      seen = now;
    }
  }

  private void reload() {
    try {
      GatewayFile read = apply();
      gateway.clearWarning(file.toString());
      LOG.log(Level.INFO, "applied %s%s, with %s".formatted(file, addresses(), read.summary()));
    } catch (IOException | RuntimeException e) {
      String message =
          file
              + " was not applied, and the gateway runs as before:\n"
              + StreamException.describe(e);
      gateway.warn(file.toString(), message);
      LOG.log(Level.WARNING, message);
    }
  }

  private GatewayFile apply() throws IOException {
    GatewayFile read = GatewayFile.read(file, System.getenv());
    List<Problem> problems = gateway.check(read.declarations());
    if (problems.stream().allMatch(Problem::waits)) {
      problems = entries.replace(read.declarations());
    }
    if (!problems.isEmpty()) {
      throw new ConfigurationException(read.describe(problems));
    }
    return read;
  }

  private String addresses() {
    String listeners =
        gateway.status().services().stream()
            .filter(service -> service.state() == Status.State.RUNNING)
            .map(service -> service.name() + " on " + service.address())
            .collect(Collectors.joining(", "));
    return listeners.isEmpty() ? "" : " (" + listeners + ")";
  }

  /** Differs after each save, also where the clock is coarse or the content is the same. */
  private String stamp() {
    try {
      return Files.getLastModifiedTime(file) + TextFiles.read(file);
    } catch (IOException | ConfigurationException e) {
      return StreamException.describe(e);
    }
  }
}

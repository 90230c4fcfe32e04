package dev.sluice.protocol.pipestream.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.transport.HostPort;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.pipestream.internal.document.Packing;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamUri;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The {@code pipestream} service: a listener for a gateway's routes, and a worker if asked. */
@Component
public final class PipeStreamService extends DescribedPlugin implements ServiceProvider {
  static final Option<HostPort> LISTEN =
      Option.of("listen", "the UDP address to listen on", HostPort::parse)
          .orElse("127.0.0.1:" + PipeStreamUri.DEFAULT_PORT);
  static final Option<Boolean> WORKER = Option.flag("worker", "run remote-safe steps for callers");
  static final Option<Map<String, String>> STEPS =
      Option.map("steps", "shell commands that a worker offers, by name");
  static final Option<List<String>> WORKERS =
      Option.list("workers", "where a worker scatters further", text -> text);
  static final Option<List<String>> REACH =
      Option.list(
          "reach",
          "folders and S3 prefixes from which a worker reads parts by itself",
          text -> text);
  static final Option<String> STORE =
      Option.text("store", "where claims are kept; default: the home's store")
          .orElse(StoreProvider.DEFAULT)
          .secret();
  static final Option<Duration> CLAIM_EXPIRY =
      Option.period("claim-expiry", "how long a claim can be redeemed").orElse("1d");
  static final Option<Long> CLAIM_QUOTA =
      Option.size("claim-quota", "the room for all claims").orElse("4GiB");
  static final List<Option<?>> OPTIONS =
      Settings.with(
          LISTEN, WORKER, STEPS, WORKERS, REACH, STORE, CLAIM_EXPIRY, CLAIM_QUOTA, Packing.STORAGE);

  private final Hub hub;

  @Activate
  public PipeStreamService(@Reference Hub hub) {
    super(
        "pipestream",
        "Takes PipeStream entities over QUIC, for routes or as a worker",
        "pipestream: {listen: \"127.0.0.1:7443\"}",
        OPTIONS);
    this.hub = hub;
  }

  @Override
  public void check(Options options) {
    new Settings(options).check();
    StoreProvider.locate(options, STORE);
    options.get(WORKERS).stream()
        .filter(worker -> !worker.equalsIgnoreCase(Hub.LOCAL) && !Hub.isRoll(worker))
        .forEach(Hub::workerAddress);
    if (!options.get(WORKER) && !(options.get(STEPS).isEmpty() && options.get(WORKERS).isEmpty())) {
      throw new ConfigurationException("steps and workers need worker: true", WORKER.key());
    }
    if (!options.get(WORKER) && !options.get(REACH).isEmpty()) {
      throw new ConfigurationException("reach needs worker: true", WORKER.key());
    }
    options
        .get(STEPS)
        .forEach(
            (name, command) -> {
              if (!name.matches("(?i)(?!(split|join|exec)(@|$))[a-z][a-z0-9_-]*(@[\\w.-]{1,40})?")
                  || command.isBlank()) {
                throw new ConfigurationException(
                    "step \""
                        + name
                        + "\" needs a command, and a name of letters, digits and hyphens other than split, join and exec",
                    STEPS.key());
              }
            });
  }

  @Override
  public Service start(Options options) throws IOException {
    return hub.serve(options);
  }
}

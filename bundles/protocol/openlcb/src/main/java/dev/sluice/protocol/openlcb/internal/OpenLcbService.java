package dev.sluice.protocol.openlcb.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.openlcb.MemorySpace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The {@code openlcb} service of a gateway file: a node, and perhaps a hub and a bridge. */
@Component
public final class OpenLcbService extends DescribedPlugin implements ServiceProvider {
  private static final int FIRMWARE = 0xEF;
  private static final int CDI_SPACE = 0xFF;
  private static final String PLAIN_CDI =
      """
      <?xml version="1.0" encoding="utf-8"?>
      <cdi xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" \
      xsi:noNamespaceSchemaLocation="https://openlcb.org/schema/cdi/1/4/cdi.xsd">
        <identification><manufacturer>Sluice</manufacturer><model>Gateway</model></identification>
      </cdi>
      """;

  private static final Option<List<HostPort>> CONNECT =
      Option.list("connect", "GridConnect hubs to join", HostPort::parse);
  private static final Option<HostPort> LISTEN =
      Option.of("listen", "the port of a hub to run, on loopback", HostPort::parse).optional();
  private static final Option<String> NAME =
      Option.text("name", "the name that other tools show").orElse("Sluice");
  private static final Option<Map<String, String>> SPACES =
      Option.map("spaces", "files by space number in hex; EF takes firmware");
  private static final Option<List<Integer>> READ_ONLY =
      Option.list("read-only", "the spaces that other nodes may not write", Keys::space);
  private static final Option<Path> CDI =
      Option.path("cdi", "the XML file that describes the spaces, served as space FF").optional();
  private static final Option<Integer> BRIDGE_WINDOW =
      Option.integer("bridge-window", "the most bytes buffered for a bridged stream", 1, 0xFFFF)
          .orElse("2048");

  private final Services services;

  @Activate
  public OpenLcbService(@Reference Services services) {
    super(
        "openlcb",
        "An OpenLCB (LCC) node, hub and bridge",
        "openlcb: {listen: 12021, node-id: \"02.01.0D.00.00.01\"}",
        Keys.sharedAnd(Keys.NODE_ID, CONNECT, LISTEN, NAME, SPACES, READ_ONLY, CDI, BRIDGE_WINDOW));
    this.services = services;
  }

  @Override
  public void check(Options options) {
    plan(options).settings();
  }

  @Override
  public Service start(Options options) throws IOException {
    RunningNode running = RunningNode.start(plan(options), services.receivers);
    services.own.set(running);
    return new Service() {
      @Override
      public String address() {
        return running.hub().map(HostPort::toString).orElse(running.id().toString());
      }

      @Override
      public void close() {
        services.own.compareAndSet(running, null);
        running.close();
      }
    };
  }

  private Plan plan(Options options) {
    Plan plan = Keys.plan(options, services);
    plan.name = options.get(NAME);
    plan.bridgeWindow = options.get(BRIDGE_WINDOW);
    options.get(CONNECT).stream().distinct().forEach(hub -> plan.connect(services.sockets, hub));
    options.find(LISTEN).ifPresent(address -> plan.listen(services.sockets, address));
    if (plan.segments.isEmpty() && plan.hub == null) {
      throw new ConfigurationException("openlcb needs connect, serial or listen");
    }
    if (options.find(LISTEN).filter(options.get(CONNECT)::contains).isPresent()) {
      throw new ConfigurationException("a hub cannot connect to itself", CONNECT.key());
    }
    byte[] cdi = (cdi(options) + "\0").getBytes(UTF_8);
    plan.spaces.put(CDI_SPACE, cdi::clone);
    options
        .get(SPACES)
        .forEach(
            (key, name) -> {
              int number = Keys.space(key);
              Path file = options.base().resolve(name);
              if (!Files.isRegularFile(file) && (number != FIRMWARE || Files.exists(file))) {
                throw new ConfigurationException(
                    "space " + key + " needs a file, and " + file + " is not one", SPACES.key());
              }
              MemorySpace writable = MemorySpace.file(file);
              // A space that only loads is read-only.
              MemorySpace space =
                  options.get(READ_ONLY).contains(number) ? () -> writable.load() : writable;
              if (plan.spaces.put(number, space) != null) {
                throw new ConfigurationException(
                    number == CDI_SPACE
                        ? "space FF is the CDI; name its file under cdi"
                        : "space " + key + " is given twice",
                    SPACES.key());
              }
            });
    if (!plan.spaces.keySet().containsAll(options.get(READ_ONLY))) {
      throw new ConfigurationException(
          "read-only names a space that is not under spaces", READ_ONLY.key());
    }
    return plan;
  }

  /** A CDI is sent as UTF-8, however its file was saved. */
  private static String cdi(Options options) {
    Optional<Path> file = options.find(CDI);
    try {
      String xml = file.isEmpty() ? PLAIN_CDI : TextFiles.read(file.get());
      if (!xml.contains("<cdi")) {
        throw new IOException("it has no cdi element");
      }
      return xml.replaceFirst("^(<\\?xml[^>]*encoding=.)[\\w-]+", "$1utf-8");
    } catch (IOException e) {
      throw new ConfigurationException(
          "cannot use the CDI: " + StreamException.describe(e), CDI.key());
    }
  }
}

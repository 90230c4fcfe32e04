package dev.sluice.itests.osgi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.Status;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.testkit.exam.SluiceBundles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.junit.After;
import org.junit.Before;
import org.ops4j.pax.exam.CoreOptions;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.OptionUtils;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** The bundles in a plain Felix with no launcher, configured as a container would. */
public abstract class Container {
  static final Path ROOT = Path.of(System.getProperty("sluice.root"));
  static final Path BUNDLES = ROOT.resolve("runtime/target/sluice/bundles");

  @Inject BundleContext context;
  @Inject ConfigurationAdmin admin;
  @Inject Gateway gateway;
  @Inject Engine engine;
  @Inject Home home;

  Path folder;
  String address;
  private final List<Configuration> entries = new ArrayList<>();

  @org.ops4j.pax.exam.Configuration
  public Option[] container() {
    return OptionUtils.combine(
        SluiceBundles.of("pipestream", "file", "split:lines", "example-upper"),
        CoreOptions.systemPackage("dev.sluice.itests.support"),
        CoreOptions.frameworkProperty(Constants.FRAMEWORK_BSNVERSION).value("multiple"));
  }

  @Before
  public void listen() throws Exception {
    folder = Files.createTempDirectory(Files.createDirectories(home.folder()), "test");
    configure(
        admin.getConfiguration("dev.sluice.service.pipestream", "?"),
        Map.of("listen", "127.0.0.1:0", "worker", "true"));
    until("the service runs", this::isListening);
    address = gateway.status().services().get(0).address();
  }

  @After
  public void unconfigure() throws Exception {
    for (Configuration entry : entries) {
      entry.delete();
    }
    until(
        "all has stopped",
        () -> gateway.status().services().isEmpty() && gateway.status().routes().isEmpty());
  }

  void route(String name, String from, String steps, String to) throws Exception {
    configure(
        admin.getFactoryConfiguration("dev.sluice.route", name, "?"),
        Map.of("from", from, "steps", steps, "to", to, "sluice.base", folder.toString()));
    until("the route runs", () -> isRunning(name));
  }

  boolean isListening() {
    return gateway.status().services().stream()
        .anyMatch(one -> one.state() == Status.State.RUNNING);
  }

  boolean isRunning(String route) {
    return gateway.status().routes().stream()
        .anyMatch(one -> one.name().equals(route) && one.state() == Status.State.RUNNING);
  }

  /** A sink that sends to one of this gateway's routes over QUIC. */
  Sink dial(String route) throws IOException {
    return engine.sink(
        Endpoint.parse("pipestream://" + address + "/" + route, folder), Sink.Mode.MANY);
  }

  Bundle bundle(String name) {
    return Stream.of(context.getBundles())
        .filter(b -> name.equals(b.getSymbolicName()))
        .findAny()
        .orElseThrow();
  }

  static ByteStream text(String name, String text) {
    return ByteStreams.of(Metadata.named(name), text.getBytes(UTF_8));
  }

  void until(String what, Callable<Boolean> condition) throws Exception {
    Instant deadline = Instant.now().plusSeconds(60);
    while (!condition.call()) {
      if (Instant.now().isAfter(deadline)) {
        throw new AssertionError("waited in vain until " + what + ": " + gateway.status());
      }
      LockSupport.parkNanos(5_000_000);
    }
  }

  private void configure(Configuration entry, Map<String, Object> keys) throws IOException {
    entries.add(entry);
    entry.update(FrameworkUtil.asDictionary(keys));
  }
}

package dev.sluice.workers.launch.internal;

import dev.sluice.api.plugin.Service;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import picocli.CommandLine.Command;

/**
 * The command that a launched worker runs. It exists only in a process that {@link Boot} has
 * started.
 */
@Component(
    service = {},
    immediate = true)
@Command(name = FarEnd.COMMAND)
public final class FarEnd implements Callable<Integer> {
  static final String COMMAND = "launched";
  static final String READY = "sluice-ready-1";

  /** In place of an address. */
  static final String TUNNEL = "tunnel";

  private final BundleContext context;

  @Activate
  public FarEnd(BundleContext context) {
    this.context = context;
    if (System.getProperty(Boot.LISTEN) != null) {
      context.registerService(
          Callable.class.getName(),
          this,
          FrameworkUtil.asDictionary(Map.of("sluice.command", COMMAND, "sluice.bundles", "all")));
    }
  }

  @Override
  public Integer call() throws IOException {
    // Whatever a plug-in prints must not get among the frames.
    System.setOut(System.err);
    var out =
        new DataOutputStream(
            new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 17));
    var tunnel =
        new Tunnel(
            new DataInputStream(
                new BufferedInputStream(new FileInputStream(FileDescriptor.in), 1 << 18)),
            out);
    String listen = System.getProperty(Boot.LISTEN);
    boolean direct = !TUNNEL.equals(listen);
    try (tunnel;
        Service worker =
            service(Workers.class).serve(HostPort.parse(direct ? listen : "0"), Path.of(""))) {
      if (!direct) {
        tunnel.leadTo(HostPort.parse(worker.address()).resolve());
      }
      out.writeBytes("\n" + READY + "\n");
      out.flush();
      try {
        Async.await(tunnel.start());
      } finally {
        service(Engine.class)
            .transfers()
            .forEach(transfer -> transfer.cancel("the caller has gone"));
      }
    }
    return 0;
  }

  private <T> T service(Class<T> type) throws IOException {
    return Optional.ofNullable(context.getServiceReference(type))
        .map(context::getService)
        .orElseThrow(
            () -> new IOException("the worker did not start; the messages above may say why"));
  }
}

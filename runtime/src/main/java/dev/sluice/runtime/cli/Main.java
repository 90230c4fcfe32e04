package dev.sluice.runtime.cli;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.plugin.Home;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.FelixHost;
import dev.sluice.runtime.platform.Host;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code sluice} command, which owns the home and the framework that its subcommands share. */
@Command(
    name = "sluice",
    description = "Moves streams between files and protocols, and splits big work across workers.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "%nExample:",
      "  sluice pipe big.log split:lines gzip join big.log.gz --workers local",
      "%nA step or an endpoint explains itself: sluice help gzip",
      "%nExit codes: 0 done, 1 failed, 2 wrong usage, 3 finished with parts missing."
    })
public final class Main {
  static final List<Class<?>> COMMANDS =
      List.of(
          PipeCommand.class,
          WorkerCommand.class,
          KeysCommand.class,
          ClaimsCommand.class,
          IndexCommand.class,
          SearchCommand.class,
          HelpCommand.class);

  private final Catalog catalog = Catalog.installed();
  private final Host.Starter hosts;
  private @Nullable Platform platform;

  @Option(
      names = "--home",
      paramLabel = "DIR",
      scope = ScopeType.INHERIT,
      description = "Keys, plug-ins and data. Default: SLUICE_HOME, else ~/.sluice.")
  @Nullable Path home;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  Main(Host.Starter hosts) {
    this.hosts = hosts;
  }

  @Option(
      names = "--log-json",
      scope = ScopeType.INHERIT,
      description = "Write messages as JSON, one object a line.")
  void logJson(boolean json) {
    Logging.useJson();
  }

  @Option(
      names = "--log-streams",
      scope = ScopeType.INHERIT,
      description = "Log each stream that a route commits.")
  void logStreams(boolean all) {
    Logging.includeEveryStream();
  }

  public static void main(String[] args) {
    Shutdown.run(() -> run(FelixHost::new, args));
  }

  /** Runs one command and gives its exit code. It neither hears signals nor ends the process. */
  public static int run(Host.Starter hosts, String... args) {
    System.setProperty("java.util.logging.manager", LastingLog.class.getName());
    // The JDK would remember the addresses of --workers dns:NAME for half a minute.
    System.getProperties().putIfAbsent("sun.net.inetaddr.ttl", "2");
    Logging.toStandardError();
    return new Main(hosts).execute(args);
  }

  private int execute(String[] args) {
    var line = new CommandLine(this);
    line.getCommandSpec().version("sluice " + Main.class.getPackage().getImplementationVersion());
    // Reading the declarations of all commands would add a tenth to a short job.
    boolean onlyPipe = args.length > 0 && args[0].equals("pipe");
    (onlyPipe ? List.of(PipeCommand.class) : COMMANDS).forEach(line::addSubcommand);
    requireNonNull(line.getSubcommands().get("pipe"))
        .getCommandSpec()
        .usageMessage()
        .footer(PipeCommand.footer(catalog));
    if (!onlyPipe) {
      catalog.all(Catalog.Kind.COMMAND).forEach(entry -> ContributedCommand.add(entry, line, this));
    }
    try {
      return Exit.handling(line).execute(args);
    } finally {
      if (platform != null) {
        Shutdown.acknowledge();
        platform.close();
      }
    }
  }

  Catalog catalog() {
    return catalog;
  }

  Home home() {
    return home == null ? Home.standard() : new Home(home);
  }

  /** The framework, started on first use. */
  Platform platform() throws IOException {
    if (platform == null) {
      platform = new Platform(home(), catalog, hosts.start(home(), catalog));
    }
    return platform;
  }
}

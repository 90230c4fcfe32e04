package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Nodes;
import java.util.concurrent.Callable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** {@code sluice channel}. */
@Component(service = Callable.class, property = "sluice.command=channel")
@Command(
    name = "channel",
    description = "Create, join, write and read IOTA Streams channels.",
    subcommands = {
      CreateCommand.class,
      SubscribeCommand.class,
      AcceptCommand.class,
      RevokeCommand.class,
      RekeyCommand.class,
      MembersCommand.class,
      PublishCommand.class,
      ReadCommand.class,
      VerifyCommand.class
    })
public final class ChannelCommand implements Callable<Integer> {
  final Nodes nodes;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Spec CommandSpec spec;

  @Activate
  public ChannelCommand(@Reference Nodes nodes) {
    this.nodes = nodes;
  }

  @Override
  public Integer call() {
    spec.commandLine().usage(System.err);
    return 2;
  }
}

package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice channel create}. */
@Command(
    name = "create",
    description = "Announce a channel and print its address. A missing seed file is made.")
final class CreateCommand extends UserCommand {
  @Option(
      names = "--mode",
      paramLabel = "MODE",
      defaultValue = "multi-branch",
      description = "multi-branch (the default), single-branch or single-depth.")
  String mode;

  @Option(
      names = "--index",
      paramLabel = "N",
      description = "Which of the seed's channels. Default: 0.")
  long index;

  @Override
  void run(Iota iota, Transport transport) throws IOException {
    Branching branching = choice("--mode", mode, Branching.class);
    System.out.println(
        iota.create(transport, readOrGenerate(seedFile()), branching, index).announcement());
  }
}

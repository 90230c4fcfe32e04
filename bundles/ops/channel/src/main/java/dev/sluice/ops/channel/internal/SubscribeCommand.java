package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Subscriber;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sluice channel subscribe}. */
@Command(
    name = "subscribe",
    description =
        "Ask to join, and print the address to give the Author. A missing seed file is made.")
final class SubscribeCommand extends MemberCommand {
  @Option(names = "--leave", description = "Ask to leave instead.")
  boolean leave;

  @Override
  void run(Iota iota, Transport transport) throws IOException {
    Address channel = address();
    Subscriber user =
        iota.subscriber(
            transport, leave ? Seed.read(seedFile()) : readOrGenerate(seedFile()), channel);
    System.out.println(leave ? user.unsubscribe() : user.subscribe());
  }
}

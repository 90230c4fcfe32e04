package dev.sluice.ops.channel.internal;

import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Transport;
import java.io.IOException;
import picocli.CommandLine.Command;

/** {@code sluice channel rekey}. */
@Command(
    name = "rekey",
    description = "Send a new Keyload to the same members, and print its address.")
final class RekeyCommand extends MemberCommand {
  @Override
  void run(Iota iota, Transport transport) throws IOException {
    System.out.println(author(iota, transport).admit());
  }
}
